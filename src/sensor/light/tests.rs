use super::*;

/// The brightness every 50 ms for a minute, from the second second on. It turns at `turn`.
fn film(turn: Option<f64>, light: impl Fn(f64) -> f64) -> Vec<f64> {
    let mut follower = Follower::new(Curve::default(), 0.5, Duration::ZERO);
    let frames = (0..1200).map(|tick| {
        let now = Duration::from_millis(50 * tick);
        if turn == Some(now.as_secs_f64()) {
            follower.notice_turn();
        }
        if tick % 10 == 0 {
            follower.observe(light(now.as_secs_f64()), now);
        }
        follower.advance(now);
        follower.brightness
    });
    frames.collect::<Vec<_>>().split_off(20)
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-9
}

#[test]
fn shadows_hands_flicker_and_nonsense_change_nothing() {
    let during = |end, lux| move |time| if (10.0..end).contains(&time) { lux } else { 100.0 };
    let flicker = |time: f64| 100.0 + 90.0 * (time * 5.1).sin();
    let films = [
        film(None, during(17.5, 3.0)),
        film(None, during(12.5, 20_000.0)),
        film(Some(16.0), during(23.0, 0.0)),
        film(None, flicker),
        film(None, during(60.0, 125.0)),
        film(None, during(60.0, f64::NAN)),
        film(None, during(60.0, -9.0)),
        film(None, |time| if time < 0.4 { 0.0 } else { 100.0 }),
    ];
    for (number, film) in films.iter().enumerate() {
        assert!(film.iter().all(|it| is_near(*it, 0.35)), "{number}");
    }
}

#[test]
fn a_real_change_is_a_slow_ramp() {
    for (lux, brightness, begins) in [(1000.0, 0.7, 13.0), (10.0, 0.15, 18.0)] {
        let film = film(None, |time| if time < 10.0 { 100.0 } else { lux });
        let at = |seconds: f64| film[(seconds * 20.0) as usize - 20];
        assert!(is_near(at(begins), 0.35) && !is_near(at(begins + 3.5), brightness));
        assert!(is_near(at(begins + 4.0), brightness) && is_near(at(59.0), brightness));
        assert!(film.windows(2).all(|it| (it[1] / it[0] - 1.0).abs() < 0.015));
    }
}

#[test]
fn the_slider_stops_a_ramp_and_teaches_where_it_rests() {
    let ms = Duration::from_millis;
    let mut follower = Follower::new(Curve::default(), 0.5, ms(0));
    follower.observe(100.0, ms(0));
    for (time, brightness) in [(100, 1.0), (1500, 0.5)] {
        follower.notice_user(brightness, ms(time));
        assert!(!follower.learn(ms(time + 1000)));
    }
    assert!(follower.learn(ms(3500)) && follower.advance(ms(3500)).is_none());
    assert_eq!([10.0, 100.0, 1000.0].map(|lux| follower.curve.at(lux)), [0.15, 0.5, 0.7]);
}

#[test]
fn whatever_it_is_taught_the_curve_has_the_last_lesson_and_never_falls() {
    let (mut curve, mut random) = (Curve::default(), fastrand::Rng::with_seed(1));
    for _ in 0..500 {
        let lesson = Lesson { lux: 10f64.powf(random.f64() * 5.0) - 1.0, brightness: random.f64() };
        curve.teach(lesson);
        curve.teach(Lesson { lux: f64::NAN, brightness: 7.0 });
        assert!(is_near(curve.at(lesson.lux), lesson.brightness));
        let levels: Vec<_> = (0..60).map(|it| curve.at(1.25f64.powi(it) - 1.0)).collect();
        assert!(levels.is_sorted() && levels[0] >= 0.0 && levels[59] <= 1.0, "{levels:?}");
    }
}
