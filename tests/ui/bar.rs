//! The bar, and the notices beneath it.

use super::mocks::*;
use super::rig::*;
use crate::support::*;

const CHARGING: Rgb = [0x5f, 0xd3, 0x8d];

/// The right of the bar, clear of the time.
fn indicators(seen: &Picture) -> Picture {
    seen.part(seen.width - 180, 0, 180, 48)
}

fn is_empty(seen: &Picture) -> bool {
    indicators(seen).share(|pixel| pixel == NIGHT) == 1.0
}

#[test]
fn the_bar_follows_services_that_come_change_and_go() {
    let files = Files::new();
    let bus = Bus::start(&files);
    let ui = Ui::start(files);
    assert!(is_empty(&ui.world.seen()));
    let mut looks = vec![indicators(&ui.world.seen())];
    let mut see_a_new_look = |what: &str| {
        looks.push(indicators(&ui.see(what, |seen| !looks.contains(&indicators(seen)))))
    };

    let upower = bus.upower(Battery::Discharging(80.0));
    see_a_new_look("a battery");
    upower.set(Battery::Discharging(35.0));
    see_a_new_look("less charge");
    assert!(!ui.world.seen().has(CHARGING));
    upower.set(Battery::Charging(35.0));
    ui.see("charging", |seen| seen.has(CHARGING));
    upower.set(Battery::Absent);
    ui.see("no battery", is_empty);

    let network = bus.network_manager(Network(70, "802-11-wireless"));
    see_a_new_look("Wi-Fi");
    for (state, kind) in [(70, "802-3-ethernet"), (70, "gsm"), (40, ""), (20, "")] {
        network.set(Network(state, kind));
        see_a_new_look(kind);
    }
    let right_end = |seen: &Picture| seen.part(seen.width * 3 / 4, 0, seen.width / 4, 40);
    let offline = right_end(&ui.world.seen());
    network.set(Network(70, "gsm"));
    ui.see("a connection", |seen| right_end(seen) != offline);
    network.set(Network(50, "bridge"));
    ui.see("a local network as none", |seen| right_end(seen) == offline);
    drop(network);
    ui.see("no network", is_empty);

    ui.world.msg("lock");
    see_a_new_look("the lock");
    ui.world.msg("unlock");
    ui.see("no lock", is_empty);
}

#[test]
fn a_service_that_hangs_costs_its_own_item() {
    let files = Files::new();
    let bus = Bus::start(&files);
    let _services = [bus.upower(Battery::NeverAnswers), bus.network_manager(Network(70, "gsm"))];
    let ui = Ui::start(files);
    ui.see("the network", |seen| !is_empty(seen));
    ui.open_controls();
}

#[test]
fn a_low_battery_warns_until_it_is_tapped_or_plugged_in() {
    let files = Files::new();
    let bus = Bus::start(&files);
    let upower = bus.upower(Battery::Discharging(9.0));
    let ui = Ui::start(files);
    let warns = |seen: &Picture| shows_notice(seen) && seen.has(ALERT);
    ui.see("the warning", warns);
    ui.world.tap((240.0, 490.0));
    ui.see("it to go", |seen| !warns(seen));
    upower.set(Battery::Discharging(4.0));
    ui.see("the second warning", warns);
    upower.set(Battery::Charging(4.0));
    ui.see("it to go", |seen| !warns(seen));
}

#[test]
fn a_volume_key_shows_the_level_for_a_moment() {
    let files = Files::new();
    add_levels(&files);
    let world = World::sized(SIZE.0, SIZE.1, "keys.XF86AudioRaiseVolume = 'run true'");
    let ui = Ui::start_in(world, files, &[]);
    ui.files.write("volume", "Volume: 0.75\n");
    // The symbol's disc of 48, and three quarters of the 236 that are left.
    ui.see("the level", |seen| {
        ui.world.keys(&[115]);
        seen.extent(&[ACCENT]).is_some_and(|(_, _, width, _)| width.abs_diff(48 + 177) <= 2)
    });
    ui.see("it to go", |seen| !seen.has(ACCENT));
}

#[test]
fn a_turn_configures_an_app_once_and_fullscreen_hides_the_bar() {
    let ui = Ui::start(Files::new());
    let (world, app) = (&ui.world, ui.world.plain_app("app", GREEN));
    assert_eq!(world.frame("app"), [0, 48, 480, 512]);
    app.answer();
    let before = app.offers().len();
    world.msg("rotate 90");
    // The clock stands still, so only the UI's answer can end the handshake.
    session::wait_for("the configure", || {
        world.step();
        app.offers().len() > before
    });
    assert_eq!(app.offers()[before..], [(560, 432)]);
    app.answer();
    let seen =
        ui.see("the bar", |seen| world.status("phase") == "idle" && seen.at(559, 0) == NIGHT);
    assert_eq!(seen.extent(&[GREEN]), Some((0, 48, 560, 432)));
    assert_eq!(app.offers(), []);
    assert_eq!(world.last_turn()["late_clients"], json!([]));

    world.msg("fullscreen");
    world.finish(&[&app]);
    assert_eq!(world.seen().share(|pixel| pixel == GREEN), 1.0);
}

#[test]
fn each_output_has_a_bar() {
    let ui = Ui::start(Files::new());
    ui.world.harness().plug("HDMI-A-1", 320, 200);
    ui.until("the second bar", || ui.world.output("HDMI-A-1").at(0, 0) == NIGHT);
    ui.world.harness().unplug("HDMI-A-1").unwrap();
    ui.open_controls();
}
