//! The judge on scripted apps, a millisecond at a time.

use super::*;

const WIDE: (usize, usize) = (40, 24);
const TALL: (usize, usize) = (24, 40);
const PAPER: [u8; 4] = [255; 4];
const HOLE: [u8; 4] = [0; 4];

fn picture((columns, rows): (usize, usize), cell: impl Fn(usize, usize) -> [u8; 4]) -> Thumbnail {
    let cells = (0..columns * rows).flat_map(|index| cell(index % columns, index / columns));
    Thumbnail::new(columns, &cells.collect::<Vec<_>>())
}

/// Text, laid out in one of many ways.
fn ink(layout: usize, x: usize, y: usize) -> [u8; 4] {
    let level = ((x * 7 + y * 13 + layout * 5) % 11 * 20) as u8;
    [level, level, level, 255]
}

fn page(size: (usize, usize), layout: usize) -> Thumbnail {
    picture(size, |x, y| ink(layout, x, y))
}

/// The wide page in a tall window.
fn padded_with(padding: [u8; 4]) -> Thumbnail {
    picture(TALL, |x, y| if y < WIDE.1 { ink(0, x, y) } else { padding })
}

fn heading(size: (usize, usize)) -> Thumbnail {
    picture(size, |x, y| if y < 2 { ink(0, x, y) } else { PAPER })
}

struct App {
    readiness: Readiness,
    now: Duration,
    before: Thumbnail,
    /// From the configure, how long it computes; `None` if that cannot be measured.
    works_for: Option<u64>,
    /// From one configure to the next.
    period: u64,
}

impl App {
    fn new(works_for: Option<u64>) -> Self {
        let now = Duration::from_secs(100);
        Self {
            readiness: Readiness::default(),
            now,
            before: page(WIDE, 0),
            works_for,
            period: 15_000,
        }
    }

    fn animate(&mut self, damage: f64) {
        for _ in 0..30 {
            self.now += Duration::from_millis(16);
            self.readiness.drew(self.now, damage);
        }
    }

    /// Commits each picture at its time. Gives when it was shown, and why.
    fn resize(&mut self, commits: &[(u64, Thumbnail)]) -> (u64, Reason) {
        let began = self.now;
        self.readiness.begin(began);
        self.readiness.saw_before(self.before.clone());
        for elapsed in 0..self.period {
            self.now = began + Duration::from_millis(elapsed);
            for (_, thumbnail) in commits.iter().filter(|(at, _)| *at == elapsed) {
                let look = Look { thumbnail: thumbnail.clone(), has_old_size: false, damage: 1.0 };
                self.readiness.drew(self.now, 1.0);
                self.readiness.saw(self.now, look);
            }
            if self.readiness.load_due().is_some_and(|due| self.now >= due) {
                let load = self.works_for.map(|end| if elapsed < end { 0.3 } else { 0.02 });
                self.readiness.measured(self.now, load);
            }
            let facts = Facts {
                is_answered: commits.first().is_some_and(|(at, _)| elapsed >= *at),
                is_look_owed: false,
                has_load: self.works_for.is_some(),
                deadline: Duration::from_secs(2),
            };
            self.readiness.advance(self.now, facts);
        }
        let verdict = self.readiness.verdict().unwrap();
        ((verdict.at - began).as_millis() as u64, verdict.reason)
    }
}

#[test]
fn an_old_layout_is_one_that_ends_in_padding_where_its_content_went_on() {
    let wide = page(WIDE, 0);
    assert!(padded_with(PAPER).is_old_layout(&wide));
    let toolbar = |x, y| {
        if y < 3 {
            ink(1, x, y)
        } else if x < TALL.0 {
            ink(0, x, y)
        } else {
            PAPER
        }
    };
    assert!(picture(WIDE, toolbar).is_old_layout(&page(TALL, 0)));

    let reflowed = picture(TALL, |x, y| if y < WIDE.1 { ink(1, x, y) } else { PAPER });
    assert!(!reflowed.is_old_layout(&wide));
    assert!(!page(TALL, 0).is_old_layout(&wide), "the page goes on");
    assert!(!heading(TALL).is_old_layout(&heading(WIDE)));
    assert!(!page((24, 24), 0).is_old_layout(&wide), "it has only shrunk");
}

#[test]
fn a_gap_is_what_could_not_be_seen_through_before() {
    assert!(padded_with(HOLE).has_gap(&page(WIDE, 0)));
    assert!(!padded_with([0, 0, 0, 255]).has_gap(&page(WIDE, 0)));
    let ring = |size| picture(size, |x, y| if x % 2 == 0 { HOLE } else { ink(0, x, y) });
    assert!(!ring(TALL).has_gap(&ring(WIDE)));
}

#[test]
fn a_browser_is_shown_after_its_frame_and_its_old_layout() {
    let mut app = App::new(None);
    let commits = [(20, padded_with(HOLE)), (1300, padded_with(PAPER)), (1700, page(TALL, 1))];
    assert_eq!(app.resize(&commits), (1700, Reason::Drew));
    let waits = [Flaw::Gap, Flaw::OldLayout].map(Wait::Flaw);
    assert_eq!(app.readiness.verdict().unwrap().waited_for, waits);
}

#[test]
fn padding_that_stays_is_waited_out_once_and_again_when_it_has_been_mended() {
    let mut app = App::new(None);
    assert_eq!(app.resize(&[(20, padded_with(PAPER))]), (1020, Reason::Patience));
    assert_eq!(app.resize(&[(20, padded_with(PAPER))]), (20, Reason::Drew));
    let mended = [(20, padded_with(PAPER)), (300, page(TALL, 1))];
    assert_eq!(app.resize(&mended).0, 20);
    assert_eq!(app.resize(&mended).0, 300);
}

#[test]
fn an_old_layout_is_waited_for_longer_while_the_app_works() {
    let commits = [(20, padded_with(PAPER)), (1500, page(TALL, 1))];
    let (shown, reason) = App::new(Some(1500)).resize(&commits);
    assert!((1750..1770).contains(&shown) && reason == Reason::Idle, "{shown} {reason:?}");
}

#[test]
fn a_second_pass_is_waited_for_while_the_app_works_even_the_first_time() {
    let mut app = App::new(Some(400));
    let commits = [(80, page(TALL, 1)), (400, page(TALL, 2))];
    for rest in [250, 32] {
        let (shown, reason) = app.resize(&commits);
        assert!(shown.abs_diff(400 + rest) < 17 && reason == Reason::Idle, "{shown} {reason:?}");
    }
    assert_eq!(app.resize(&commits), (400, Reason::AsUsual));
    app.works_for = Some(80);
    assert!(app.resize(&commits[..1]).0 < 140, "a pass that does not come is not waited for");
}

#[test]
fn a_second_pass_on_a_timer_is_learned_and_forgotten() {
    let mut app = App::new(Some(20));
    let commits = [(20, page(TALL, 1)), (220, page(TALL, 2))];
    assert!(app.resize(&commits).0 < 160);
    assert!((220..280).contains(&app.resize(&commits).0));
    assert_eq!(app.resize(&commits), (220, Reason::AsUsual));
    let shown = [(); 5].map(|()| app.resize(&commits[..1]).0);
    assert_eq!(shown, [336, 336, 336, 336, 20]);
}

#[test]
fn a_faint_pass_on_a_timer_is_never_waited_for() {
    let lines = |level| picture(TALL, |x, y| if y % 4 == 0 { [level; 4] } else { ink(1, x, y) });
    for (level, shown) in [(170, 20), (174, 220)] {
        let mut app = App::new(Some(20));
        let commits = [(20, lines(160)), (220, lines(level))];
        assert_eq!([(); 3].map(|()| app.resize(&commits).0)[2], shown);
    }
}

#[test]
fn an_app_that_rests_in_its_first_resize_is_not_taken_for_always_busy() {
    let mut app = App::new(Some(100));
    assert_eq!(app.resize(&[(20, page(TALL, 1))]), (180, Reason::Idle));
    assert_eq!(app.resize(&[(20, page(TALL, 1))]).1, Reason::Idle);
}

#[test]
fn an_app_that_is_always_busy_is_waited_for_once() {
    for period in [15_000, 300] {
        let mut app = App { period, ..App::new(Some(u64::MAX)) };
        assert_eq!(app.resize(&[(20, page(TALL, 1))]), (180, Reason::Patience));
        assert_eq!(app.resize(&[(20, page(TALL, 1))]), (20, Reason::AsUsual));
    }
}

#[test]
fn a_repaint_with_no_change_ends_the_wait_for_work() {
    let mut app = App::new(Some(50));
    let commits = [(20, page(TALL, 1)), (50, page(TALL, 1))];
    assert_eq!(app.resize(&commits).1, Reason::Idle);
    app.works_for = Some(200);
    assert_eq!(app.resize(&commits), (50, Reason::Repainted));
}

#[test]
fn a_heavy_apps_timer_is_waited_for_in_its_first_resize() {
    for first in [40, 130] {
        let commits = [(first, page(TALL, 1)), (first + 200, page(TALL, 2))];
        assert!(App::new(Some(first)).resize(&commits).0 >= first + 200);
    }
}

#[test]
fn a_video_a_spinner_and_an_empty_page_are_shown_at_their_answer_however_busy() {
    let frames: Vec<_> = (1..60).map(|frame| (frame * 16, page(TALL, frame as usize))).collect();
    let mut app = App::new(Some(u64::MAX));
    for _ in 0..3 {
        app.animate(1.0);
        assert_eq!(app.resize(&frames), (16, Reason::Moving));
    }
    let mut app = App::new(Some(u64::MAX));
    app.animate(0.002);
    assert_eq!(app.resize(&frames[..1]), (16, Reason::Moving));
    let mut app = App { before: heading(WIDE), ..App::new(Some(u64::MAX)) };
    assert_eq!(app.resize(&[(16, heading(TALL))]), (16, Reason::Empty));
}

#[test]
fn a_video_that_starts_with_the_resize_teaches_nothing() {
    let frames: Vec<_> = (1..60).map(|frame| (frame * 16, page(TALL, frame as usize))).collect();
    let mut app = App::new(Some(u64::MAX));
    assert_eq!(app.resize(&frames), (80, Reason::Moving));
    app.works_for = None;
    assert_eq!(app.resize(&frames[..1]), (16, Reason::Drew));
}

#[test]
fn the_deadline_ends_every_wait() {
    assert_eq!(App::new(None).resize(&[]), (2000, Reason::Deadline));
    for flawed in [padded_with(HOLE), padded_with(PAPER)] {
        assert_eq!(App::new(Some(u64::MAX)).resize(&[(20, flawed)]), (2000, Reason::Deadline));
    }
}
