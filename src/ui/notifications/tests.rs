use super::inbox::*;
use crate::util::clock::Wakeup;
use std::time::Duration;

#[derive(Default)]
struct Desk {
    inbox: Inbox,
    now: Duration,
}

fn from(app: &str) -> Notification {
    Notification { app: app.into(), connection: format!(":{app}"), ..Notification::default() }
}

impl Desk {
    fn send(&mut self, notification: Notification) -> u32 {
        self.inbox.receive(notification, self.now)
    }

    /// Woken only when it asks to be. Returns the banner at the end.
    fn wait(&mut self, milliseconds: u64, audience: Audience) -> Option<u32> {
        let end = self.now + Duration::from_millis(milliseconds);
        loop {
            let mut wakeup = Wakeup::default();
            self.inbox.advance(audience, self.now, &mut wakeup);
            assert!(wakeup.due().is_none_or(|due| due > self.now));
            let Some(due) = wakeup.due().filter(|due| *due <= end) else { break };
            self.now = due;
        }
        self.now = end;
        self.inbox.banner().map(|banner| banner.id)
    }

    fn banner_after(&mut self, milliseconds: u64) -> Option<u32> {
        self.wait(milliseconds, Audience::Present)
    }

    fn ids(&self) -> Vec<u32> {
        self.inbox.list().iter().map(|it| it.id).collect()
    }
}

#[test]
fn banners_take_turns_and_their_notifications_stay_with_no_more_wake_ups() {
    let mut desk = Desk::default();
    let [a, b] = ["a", "b"].map(|app| desk.send(from(app)));
    assert_eq!(
        [4999, 2, 4998, 2].map(|it| desk.banner_after(it)),
        [Some(a), Some(b), Some(b), None]
    );
    assert_eq!((desk.ids(), desk.inbox.take_signals()), (vec![b, a], vec![]));
    let mut wakeup = Wakeup::default();
    desk.inbox.advance(Audience::Present, desk.now, &mut wakeup);
    assert_eq!(wakeup.due(), None);
}

#[test]
fn a_time_out_runs_from_when_it_can_be_seen_and_never_for_a_critical_one() {
    let mut desk = Desk::default();
    let timeout = Some(Duration::from_secs(2));
    let brief = desk.send(Notification { timeout, ..from("a") });
    let passing = desk.send(Notification { is_transient: true, ..from("b") });
    let grave = desk.send(Notification { timeout, is_critical: true, ..from("c") });
    desk.wait(600_000, Audience::Undisturbed);
    assert_eq!(desk.inbox.take_signals(), [Signal::Closed(passing, Reason::Expired)]);
    assert_eq!((desk.banner_after(600_000), desk.ids().len()), (Some(grave), 2));
    desk.wait(1999, Audience::ReadingTheList);
    assert_eq!(desk.inbox.take_signals(), []);
    assert_eq!(desk.banner_after(2), Some(grave));
    assert_eq!(desk.inbox.take_signals(), [Signal::Closed(brief, Reason::Expired)]);
}

#[test]
fn a_chatty_app_silences_neither_its_critical_one_nor_its_neighbour_behind_a_portal() {
    let mut desk = Desk::default();
    let through_portal = |app| Notification { connection: ":portal".into(), ..from(app) };
    for _ in 0..100 {
        desk.send(through_portal("chat"));
        desk.banner_after(1000);
    }
    let mail = desk.send(through_portal("mail"));
    assert!((0..60).any(|_| desk.banner_after(100) == Some(mail)));
    let grave = desk.send(Notification { is_critical: true, ..through_portal("chat") });
    assert_eq!(desk.banner_after(1), Some(grave));
}

#[test]
fn a_finger_holds_a_banner_and_only_a_critical_one_disturbs() {
    let mut desk = Desk::default();
    let held = desk.send(from("a"));
    desk.banner_after(4000);
    assert_eq!([desk.wait(9000, Audience::Holding), desk.banner_after(4000)], [Some(held); 2]);
    let grave = desk.send(Notification { is_critical: true, ..from("b") });
    assert_eq!(desk.banner_after(60_000), Some(grave));
    desk.send(from("b"));
    assert_eq!(desk.wait(1, Audience::Undisturbed), Some(grave));
    desk.inbox.close(grave, Reason::Dismissed);
    assert_eq!((desk.banner_after(1), desk.ids().len()), (None, 2));
}

#[test]
fn an_app_replaces_its_own_in_place_and_no_others() {
    let mut desk = Desk::default();
    let [a, b] = ["a", "b"].map(|app| desk.send(from(app)));
    desk.banner_after(60_000);
    assert_eq!((desk.send(Notification { id: a, ..from("a") }), desk.banner_after(1)), (a, None));
    desk.send(Notification { id: a, body: "news".into(), connection: ":9".into(), ..from("a") });
    assert_eq!((desk.banner_after(1), desk.ids()), (Some(a), vec![b, a]));
    let other = desk.send(Notification { id: a, ..from("c") });
    let chosen = desk.send(Notification { id: other + 1, ..from("d") });
    assert_eq!([other, chosen, desk.send(from("e"))], [3, 4, 5]);
    assert_eq!(desk.inbox.take_signals(), []);
}

#[test]
fn an_action_has_its_token_first_and_closes_all_but_a_resident_one() {
    let mut desk = Desk::default();
    let [a, b] =
        [false, true].map(|is_resident| desk.send(Notification { is_resident, ..from("a") }));
    for id in [a, b, a] {
        desk.inbox.invoke(id, "key", "token".into());
    }
    let acted = |id| [Signal::Token(id, "token".into()), Signal::Invoked(id, "key".into())];
    let closed = [Signal::Closed(a, Reason::Dismissed)];
    assert_eq!(
        desk.inbox.take_signals(),
        Vec::from_iter(acted(a).into_iter().chain(closed).chain(acted(b)))
    );
    assert_eq!((desk.banner_after(1), desk.ids()), (None, vec![b]));
}

#[test]
fn a_flood_under_ever_new_names_pushes_out_none_that_came_before_it() {
    let mut desk = Desk::default();
    let early = [(); 3].map(|()| desk.send(from("a")));
    desk.banner_after(60_000);
    for number in 0..500 {
        desk.send(from(&number.to_string()));
        desk.banner_after(50);
    }
    assert!(early.iter().all(|id| desk.ids().contains(id)));
}

#[test]
fn a_flood_costs_no_other_app_its_place_or_its_banner() {
    let by_name = |number: u32| Notification { connection: number.to_string(), ..from("flood") };
    let by_connection = |number: u32| Notification { app: number.to_string(), ..from("flood") };
    for flood in [&by_name as &dyn Fn(u32) -> Notification, &by_connection] {
        let mut desk = Desk::default();
        let (early, mut late, mut shown) = (desk.send(from("a")), 0, Vec::new());
        for number in 0..3000 {
            desk.send(flood(number));
            if number == 80 {
                late = desk.send(from("b"));
            }
            shown.push(desk.banner_after(100));
        }
        assert_eq!(desk.ids().len(), MOST_NOTIFICATIONS);
        for id in [early, late] {
            assert!(desk.ids().contains(&id));
            assert!(shown.iter().filter(|it| **it == Some(id)).count() >= 49);
        }
        assert!(shown[2000..].iter().flatten().count() <= 550, "its banners leave the bar free");
    }
}
