//! Finds a row's numbers among its fields, by the names and units that a header gives them.

use super::fields::number;
use crate::sensor::{G, Sample};
use anyhow::{Result, bail, ensure};

const AXES: [&str; 3] = ["x", "y", "z"];

/// A field's place, and what takes its unit to ours.
#[derive(Debug, Clone, Copy)]
struct Column {
    place: usize,
    factor: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Columns {
    seconds: Column,
    reading: [Column; 3],
    gyro: Option<[Column; 3]>,
    count: usize,
    /// The header is another program's.
    pub are_foreign: bool,
}

impl Default for Columns {
    fn default() -> Self {
        let [seconds, reading @ ..] = [0, 1, 2, 3].map(|place| Column { place, factor: 1.0 });
        Self { seconds, reading, gyro: None, count: 4, are_foreign: false }
    }
}

/// The words of one of a header's fields.
struct Heading(Vec<String>);

impl Heading {
    /// `accelerometerAccelerationX(G)` is four words.
    fn new(field: &str) -> Self {
        let mut spaced = String::new();
        for letter in field.chars() {
            if letter.is_uppercase() && spaced.ends_with(char::is_lowercase) {
                spaced.push(' ');
            }
            spaced.push(letter);
        }
        let spaced = spaced.to_lowercase().replace('°', " deg ");
        let words = spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        Self(words.map(String::from).collect())
    }

    fn has(&self, names: &[&str]) -> bool {
        self.0.iter().any(|word| names.contains(&word.as_str()))
    }

    fn has_stem(&self, stems: &[&str]) -> bool {
        self.0.iter().any(|word| stems.iter().any(|stem| word.starts_with(stem)))
    }

    fn is_gyro(&self) -> bool {
        let is_in_degrees = self.has(&["rad", "deg", "dps"]) && !self.is_other_sensor();
        self.has_stem(&["gyr", "angular", "anglvel"]) || is_in_degrees
    }

    /// As in an export of all that a phone has.
    fn is_other_sensor(&self) -> bool {
        self.has_stem(&["mag", "orientation", "azimuth", "pitch", "roll", "yaw", "quaternion"])
    }

    fn lacks_gravity(&self) -> bool {
        self.has(&["linear", "user"])
    }

    fn time_factor(&self) -> Option<f64> {
        let factor = match () {
            _ if self.has(&["ms", "millis", "milliseconds"]) => 1e-3,
            _ if self.has(&["us", "µs", "micros", "microseconds"]) => 1e-6,
            _ if self.has(&["ns", "nanos", "nanoseconds"]) => 1e-9,
            _ => 1.0,
        };
        // The `T` of a magnetic field's `µT` is no time.
        let is_named = self.has(&["seconds", "milliseconds", "time", "timestamp", "t"]);
        (is_named && !self.is_other_sensor()).then_some(factor)
    }

    /// Physics Toolbox's `gFx` counts in g.
    fn reading_factor(&self, axis: &str) -> Option<f64> {
        let names = ["", "a", "f", "gf", "acc", "accel"].map(|stem| format!("{stem}{axis}"));
        let is_other = self.is_gyro() || self.lacks_gravity() || self.is_other_sensor();
        let is_in_g = self.has(&["g", &format!("gf{axis}")]) && !self.has(&["m"]);
        let is_named = self.has(&names.each_ref().map(String::as_str));
        (is_named && !is_other).then_some(if is_in_g { G } else { 1.0 })
    }

    fn gyro_factor(&self, axis: &str) -> Option<f64> {
        let names = ["g", "w", "gyro"].map(|stem| format!("{stem}{axis}"));
        let is_named =
            self.has(&names.each_ref().map(String::as_str)) || self.is_gyro() && self.has(&[axis]);
        is_named.then(|| if self.has(&["deg", "dps"]) { 1_f64.to_radians() } else { 1.0 })
    }
}

/// The one column that `factor` accepts. Of several, it is the one that has a `telling` word.
fn find(
    header: &[Heading],
    telling: &[&str],
    factor: impl Fn(&Heading) -> Option<f64>,
) -> Option<Column> {
    let columns = header.iter().enumerate();
    let mut columns: Vec<_> =
        columns.filter_map(|(place, it)| Some(Column { place, factor: factor(it)? })).collect();
    if columns.len() > 1 {
        columns.retain(|column| header[column.place].has_stem(telling));
    }
    columns.pop().filter(|_| columns.is_empty())
}

fn all_three(columns: [Option<Column>; 3]) -> Option<[Column; 3]> {
    let [x, y, z] = columns;
    Some([x?, y?, z?])
}

impl Columns {
    /// The columns of a header that names the time and three axes, as in `Time (s)` or `accel_x`.
    /// `None` for a title.
    pub fn named(fields: &[String]) -> Result<Option<Self>> {
        let header: Vec<_> = fields.iter().map(|field| Heading::new(field)).collect();
        // Physics Toolbox has `ax` beside `gFx`, and it leaves gravity out.
        let telling = ["acceleromet", "acceleration", "gf", "fx", "fy", "fz"];
        let reading = AXES.map(|axis| find(&header, &telling, |it| it.reading_factor(axis)));
        let gyro = AXES.map(|axis| find(&header, &["gyr"], |it| it.gyro_factor(axis)));
        let seconds = find(&header, &["seconds"], Heading::time_factor);
        let Some((seconds, reading)) = seconds.zip(all_three(reading)) else {
            ensure!(
                all_three(reading).is_some()
                    || header.iter().filter(|it| it.lacks_gravity()).count() < 3,
                "this acceleration has gravity taken out; export the one with gravity"
            );
            ensure!(
                all_three(gyro).is_none(),
                "the header names a gyroscope, but not each of seconds, x, y and z once"
            );
            return Ok(None);
        };
        ensure!(
            gyro.iter().flatten().count() % 3 == 0,
            "the header names only part of a gyroscope, expected gx, gy and gz"
        );
        let places = [seconds.place, reading[0].place, reading[1].place, reading[2].place];
        let distinct = (1..4).all(|index| !places[..index].contains(&places[index]));
        let are_foreign =
            places.map(|place| fields[place].to_lowercase()) != ["seconds", "x", "y", "z"];
        let gyro = all_three(gyro);
        Ok(distinct.then_some(Self { seconds, reading, gyro, count: header.len(), are_foreign }))
    }

    /// The seconds and the sample. A row may leave all of the gyroscope's fields empty.
    pub fn read(&self, fields: &[String]) -> Result<(f64, Sample)> {
        // A table in a spreadsheet need not start in the first column.
        let spare = fields.len().saturating_sub(self.count);
        let fields = &fields[fields[..spare].iter().take_while(|f| f.is_empty()).count()..];
        let found = fields.len();
        ensure!(
            found <= self.count,
            "{found} fields, expected {}; decimal commas need semicolons between the fields, \
             and further columns need a header, such as `seconds,x,y,z,gx,gy,gz`",
            self.count
        );
        let three = |[x, y, z]: [Column; 3], names: [&str; 3]| -> Result<[f64; 3]> {
            Ok([x.read(fields, names[0])?, y.read(fields, names[1])?, z.read(fields, names[2])?])
        };
        let seconds = match time_of_day(self.seconds.field(fields)) {
            Some(seconds) => seconds,
            None => self.seconds.read(fields, "seconds")?,
        };
        let reading = three(self.reading, AXES)?.into();
        let gyro = self.gyro.filter(|gyro| gyro.iter().any(|it| !it.field(fields).is_empty()));
        let gyro = gyro.map(|gyro| three(gyro, ["gx", "gy", "gz"])).transpose()?;
        Ok((seconds, Sample { reading, gyro }))
    }
}

impl Column {
    fn field(self, fields: &[String]) -> &str {
        fields.get(self.place).map_or("", String::as_str)
    }

    fn read(self, fields: &[String], name: &str) -> Result<f64> {
        let field = self.field(fields);
        let shown = || field.chars().take(40).flat_map(char::escape_debug).collect::<String>();
        match number(field) {
            Some(number) => Ok(number * self.factor),
            None if field.is_empty() => bail!("{name} is missing, expected `seconds,x,y,z`"),
            None if field.contains('\u{fffd}') => {
                bail!("{name} is `{}`, which is not UTF-8; save the file as UTF-8", shown())
            }
            None => bail!("{name} is `{}`, expected a number in a `seconds,x,y,z` row", shown()),
        }
    }
}

/// The seconds since midnight of `13:05:09.250`, or of `13:05:09:250`.
fn time_of_day(field: &str) -> Option<f64> {
    let parts: Vec<_> = field.split(':').map(number).collect::<Option<_>>()?;
    let seconds = match parts[..] {
        [hours, minutes, seconds] => hours * 3600.0 + minutes * 60.0 + seconds,
        [hours, minutes, seconds, millis] => {
            hours * 3600.0 + minutes * 60.0 + seconds + millis / 1e3
        }
        _ => return None,
    };
    seconds.is_finite().then_some(seconds)
}
