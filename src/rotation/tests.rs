use super::Rotation::{self, Normal, R90, R180, R270};
use super::curve::{FADE_IN, TURN};
use super::orientation::{Orientation, Shape};
use super::policy::{self, Auto, Facts, Override, Rules, Switches};

/// As on an Android phone: never upside down.
const RULES: Rules = Rules {
    auto: Auto::InTabletMode,
    allowed: &[Normal, R90, R270],
    lid_open: Override::None,
    docked: Override::None,
    external_display: Override::None,
};
const ALL_FOUR: Rules = Rules { allowed: &Rotation::ALL, ..RULES };

/// A wide panel showing `current`, with no reading, lock or request.
fn wide(current: Rotation) -> Facts {
    Facts {
        default: Normal,
        natural: Shape::Wide,
        current,
        resting: current,
        sensor: None,
        hold: None,
        manual: None,
        lock: None,
        request: Orientation::Unspecified,
        kept: None,
        switches: Switches::default(),
        external_display: false,
    }
}

fn tall(current: Rotation) -> Facts {
    Facts { natural: Shape::Tall, ..wide(current) }
}

impl Facts {
    fn held(self, pose: Rotation) -> Self {
        Self { sensor: Some(pose), ..self }
    }

    fn locked(self, lock: Rotation) -> Self {
        Self { lock: Some(lock), ..self }
    }

    fn asking(self, request: &str) -> Self {
        Self { request: request.parse().unwrap(), ..self }
    }

    fn gives(self, rules: Rules) -> Rotation {
        policy::decide(&self, &rules).rotation
    }
}

#[test]
fn the_lock_holds_unless_an_app_needs_otherwise() {
    let locked = wide(R270).locked(R180);
    assert_eq!(locked.gives(RULES), R180);
    assert_eq!(locked.asking("landscape").gives(RULES), Normal);
    assert_eq!(locked.asking("portrait").gives(RULES), R90);
    assert_eq!(tall(Normal).held(R180).locked(R90).gives(RULES), R90);
    assert_eq!(wide(Normal).held(Normal).locked(R90).gives(RULES), R90);
}

#[test]
fn the_sensor_turns_to_what_is_allowed_and_else_leaves_the_screen() {
    assert_eq!(tall(Normal).held(R270).gives(RULES), R270);
    assert_eq!(tall(R180).held(R180).gives(RULES), R180);
    assert_eq!(tall(Normal).held(R180).asking("landscape").gives(RULES), R270);
    let past_the_lock = tall(Normal).held(R180).locked(Normal).asking("sensor");
    assert_eq!((past_the_lock.gives(ALL_FOUR), past_the_lock.gives(RULES)), (R180, Normal));
}

#[test]
fn a_lid_and_a_dock_beat_the_lock_and_a_camera_beats_the_dock() {
    let open = Facts {
        switches: Switches { lid_open: Some(true), ..Switches::default() },
        ..wide(Normal)
    };
    assert_eq!(open.locked(R90).gives(Rules { lid_open: Override::R270, ..RULES }), R270);
    let docked = Facts { switches: Switches { docked: true, ..Switches::default() }, ..wide(R270) }
        .locked(R270);
    let dock = Rules { docked: Override::R90, ..RULES };
    assert_eq!(docked.gives(dock), R90);
    assert_eq!(docked.asking("locked").gives(dock), R270);
    assert_eq!(docked.asking("nosensor").gives(dock), Normal);
    assert_eq!(docked.held(R180).gives(Rules { docked: Override::Sensor, ..RULES }), R180);
}

/// Android's "fixed to user rotation" is this with `ignore-app-requests`, which drops the request.
#[test]
fn without_auto_rotation_the_users_choice_stands() {
    let never = Rules { auto: Auto::Never, ..RULES };
    assert_eq!(wide(R180).locked(Normal).gives(never), Normal);
    assert_eq!(tall(R270).held(R90).locked(R180).gives(never), R180);
    assert_eq!(tall(Normal).held(R90).asking("sensor").gives(never), Normal);
}

#[test]
fn every_request_fits_the_sensor_and_the_lock() {
    // On a tall panel at 90: held at 180 and at 270, then held at 270 while locked at 180.
    for (request, expected) in [
        ("unspecified", [R90, R270, R180]),
        ("user", [R90, R270, R180]),
        ("behind", [R90, R270, R180]),
        ("full-user", [R180, R270, R180]),
        ("sensor", [R90, R270, R270]),
        ("full-sensor", [R180, R270, R270]),
        ("nosensor", [Normal; 3]),
        ("locked", [R90; 3]),
        ("portrait", [Normal; 3]),
        ("reverse-portrait", [R180; 3]),
        ("landscape", [R270; 3]),
        ("reverse-landscape", [R90; 3]),
        ("sensor-landscape", [R90, R270, R270]),
        ("sensor-portrait", [Normal; 3]),
        ("user-landscape", [R90, R270, R90]),
        ("user-portrait", [Normal, Normal, R180]),
    ] {
        let facts = tall(R90).asking(request);
        let cases = [facts.held(R180), facts.held(R270), facts.held(R270).locked(R180)];
        assert_eq!(cases.map(|facts| facts.gives(RULES)), expected, "{request}");
    }
}

#[test]
fn landscape_and_portrait_are_counted_from_a_sideways_panels_default() {
    let sideways = Facts { default: R270, ..wide(R270) };
    assert_eq!(sideways.asking("landscape").gives(RULES), R270);
    assert_eq!(sideways.asking("portrait").gives(RULES), Normal);
    assert_eq!(sideways.held(R270).gives(RULES), R270);
}

#[test]
fn a_pose_is_suggested_only_while_locked_and_where_it_could_be_taken() {
    let suggests = |facts: Facts, rules, pose| policy::may_suggest(&facts, &rules, pose);
    assert!(!suggests(tall(Normal), RULES, R270));
    assert!(suggests(tall(Normal).locked(R90), RULES, R270));
    let locked = wide(Normal).locked(Normal);
    assert!(suggests(locked, ALL_FOUR, R180) && !suggests(locked, RULES, R180));
    assert!(
        !suggests(locked, ALL_FOUR, Normal)
            && !suggests(locked.asking("landscape"), ALL_FOUR, R180)
    );
    let landscape = locked.asking("user-landscape");
    assert!(suggests(landscape, ALL_FOUR, R180) && !suggests(landscape, ALL_FOUR, R90));
    assert!(!suggests(tall(Normal).locked(Normal).asking("user-portrait"), ALL_FOUR, R180));
}

#[test]
fn the_curves_give_androids_values() {
    for (at, quarter, half, new) in
        [(33.0, 3.3, 3.3, 0.0), (100.0, 45.8, 47.5, 0.245), (200.0, 84.7, 144.4, 0.908)]
    {
        assert!((90.0 * TURN.at(at / 283.0) - quarter).abs() < 0.06);
        assert!((180.0 * TURN.at(at / 383.0) - half).abs() < 0.06);

        assert!((FADE_IN.at((at - 83.0) / 200.0) - new).abs() < 0.001);
    }
}
