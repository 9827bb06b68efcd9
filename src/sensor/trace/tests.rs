use super::*;
use crate::sensor::fuzz::mutations;

const CLEAN: &str = "0,0,-9.81,0\n0.5,9.81,0,-0.25\n";

fn rows(source: impl Read) -> Result<Vec<Row>, String> {
    let mut trace = Trace::new(source, "t").map_err(|error| format!("{error:#}"))?;
    std::iter::from_fn(|| trace.next_row().map_err(|e| e.to_string()).transpose()).collect()
}

#[test]
fn files_as_people_save_them_give_the_clean_rows() {
    let clean = rows(CLEAN.as_bytes()).unwrap();
    assert_eq!((clean[1].seconds, clean[1].sample.reading.axes()), (0.5, [9.81, 0.0, -0.25]));
    let texts = [
        "\u{feff}0,0,-9.81,0\r\n0.5,9.81,0,-0.25\r\n\x1a",
        "```\n,0,0,-9.81,0\n,0.5,9.81,0,-0.25\n```\n",
        "0,0,-9.81,0\r0.5,9.81,0,-0.25",
        "Walk on 3 May\n\nseconds,x,y,z\n0,0,-9.81,0\n,,,\n# turn\n0.5,9.81,0,-0.25,, # ok\n",
        "sep=;\nZeit;X;Y;Z\n0;0;-9,81;0\n0,5;9,81;0;-0,25\n",
        "0\t0\t-9,81\t0\n0,5\t9,81\t0\t-0,25\n",
        " 0  0 -9.81 0\n.5 +9.81 0 −2.5e-1\n",
        "\"0\", \"0\", \"-9,81\", \"0\"\n0.5,\u{a0}9.81 ,\t0, -0.25\n",
        "Z (m/s²),note,Time (s),accel_x,Y\n0,,0,0,-9.81\n-0.25,turn,0.5,9.81,0\n",
    ];
    let utf16 = CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = [b"# caf\xe9\n", CLEAN.as_bytes()].concat();
    for bytes in texts.map(Vec::from).into_iter().chain([utf16, latin1]) {
        assert_eq!(rows(&bytes[..]), Ok(clean.clone()), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn phone_apps_columns_and_units_are_understood() {
    let gyro = Some([0.0, 0.0, std::f64::consts::PI]);
    let cases = [
        ("seconds,x,y,z,gx,gy,gz\n1.5,9.81,0,-19.62,0,0,3.141592653589793", gyro),
        ("seconds,x,y,z,gx,gy,gz\n1.5,9.81,0,-19.62,,,", None),
        ("time,seconds_elapsed,z,y,x\n1600000001500000000,1.5,-19.62,0,9.81", None),
        ("time,gFx,gFy,gFz,TgF\n1.5,1,0,-2,2.2", None),
        (
            "time,gFx,gFy,gFz,ax,ay,az,wx,wy,wz\n0:00:01:500,1,0,-2,7,7,7,0,0,3.141592653589793",
            gyro,
        ),
        ("Timestamp (ms),AccX,AccY,AccZ,MagX,MagY,MagZ\n1500,9.81,0,-19.62,7,7,7", None),
        (
            "Time (s),Gyroscope X (deg/s),Gyroscope Y (deg/s),Gyroscope Z (deg/s),\
             Accelerometer X (g),Accelerometer Y (g),Accelerometer Z (g)\n1.5,0,0,180,1,0,-2",
            gyro,
        ),
    ];
    for (text, gyro) in cases {
        let row = rows(text.as_bytes()).unwrap()[0];
        let reading = [9.81, 0.0, -19.62].into();
        assert_eq!((row.seconds, row.sample), (1.5, Sample { reading, gyro }), "{text}");
    }
}

#[test]
fn an_error_names_the_line_and_the_cause() {
    let cases = [
        ("0,0,0,1\r\n\r\n1,0,up,1\r\n", "t:3: y is `up`, expected a number"),
        ("o.1,0,0,1\n1,0,0,1\n", "t:1: seconds is `o.1`"),
        ("0,0,0,1\n1,0,0\n", "t:2: z is missing"),
        ("0,nan,0,1\n", "t:1: x is `nan`"),
        ("0,5,9,81,0,0\n", "t:1: 6 fields, expected 4; decimal commas need semicolons"),
        ("2,0,0,1\n1,0,0,1\n", "t:2: time runs backwards"),
        ("0,0,0,1\n1e300,0,0,1\n", "t:2: 1e300 is over 30 years"),
        ("seconds,x,y,z\n", "t: no rows"),
        ("t,x,y,z,gx,gy,gz\n0,0,0,1,0,,0\n", "t:2: gy is missing"),
        ("t,x,y,z,gx,gy\n", "t:1: the header names only part of a gyroscope"),
        ("t,Gyroscope x,Gyroscope y,Gyroscope z\n", "t:1: the header names a gyroscope, but"),
        ("t,Linear x,Linear y,Linear z\n", "t:1: this acceleration has gravity taken out"),
    ];
    for (text, expected) in cases {
        let error = rows(text.as_bytes()).unwrap_err();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn an_endless_line_is_refused() {
    assert_eq!(rows(std::io::repeat(b'1')).unwrap_err(), "t:1: a line may be 4096 bytes at most");
}

#[test]
fn a_mangled_trace_is_judged_in_order_or_refused_by_name() {
    let (mut judged, mut refused) = (0, 0);
    for bytes in mutations("t,x,y,z\n0,0,-9.8,0\n0.5,9.8,0,0\n2;0;9,8;0\n", 4000) {
        let mut times = Vec::new();
        let result = Trace::new(&bytes[..], "t").unwrap().judge(1.0, |seconds, _| {
            times.push(seconds);
            Ok(())
        });
        assert!(times.is_sorted() && times.iter().all(|seconds| seconds.is_finite()));
        match result {
            Ok(()) => judged += 1,
            Err(error) => refused += i32::from(error.to_string().starts_with("t:")),
        }
    }
    assert!(judged > 100 && refused > 100 && judged + refused == 4000);
}

#[test]
fn an_export_of_all_sensors_is_read_by_its_accelerometer() {
    let kinds = ["GRAVITY", "ACCELEROMETER", "LINEAR ACCELERATION"];
    let names =
        kinds.map(|kind| ["X", "Y", "Z"].map(|axis| format!("{kind} {axis} (m/s²),")).concat());
    let others = "MAGNETIC FIELD X (μT),ORIENTATION Z (azimuth °),ORIENTATION X (pitch °),ORIENTATION Y (roll °)";
    let text = format!(
        "{}{others},Time since start in ms \n1,1,1,2,3,4,0,0,0,20,90,0,0,500\n",
        names.concat()
    );
    let [row] = rows(text.as_bytes()).unwrap()[..] else { panic!() };
    assert_eq!(
        (row.seconds, row.sample.reading.axes(), row.sample.gyro),
        (0.5, [2.0, 3.0, 4.0], None)
    );
}

#[test]
fn a_spreadsheets_error_is_named_and_not_taken_for_a_comment() {
    let error = rows(format!("{CLEAN}#N/A,9.81,0,0\n").as_bytes()).unwrap_err();
    assert!(error.starts_with("t:3: seconds is `#N/A`"), "{error}");
}
