//! What cannot be seen is told so, and gets a slow beat.

use super::lock::locked;
use crate::support::*;

/// How many frames a client that draws on each callback gets in three seconds.
fn frames_of(surface: &Surface) -> usize {
    let (client, mut count) = (&surface.client, 0);
    let mut callback = None;
    for _ in 0..300 {
        if callback.as_ref().is_none_or(|it| !client.events(it).is_empty()) {
            count += usize::from(callback.replace(surface.wl.frame(&client.q, ())).is_some());
            surface.commit();
        }
        client.world.ms(10);
    }
    count
}

fn is_suspended(window: &Surface) -> bool {
    window.offers();
    window.states.borrow().contains(&xdg_toplevel::State::Suspended)
}

#[test]
fn a_hidden_window_is_suspended_and_goes_on_slowly() {
    for case in ["covered", "minimized", "locked", "off"] {
        let world = World::sized(64, 40, "");
        let app = world.app("app");
        assert!(frames_of(&app) > 100 && !is_suspended(&app));
        let _keeps_it_hidden = match case {
            "covered" => Some(world.app("other")),
            "locked" => Some(locked(&world).0),
            "minimized" => {
                app.toplevel().set_minimized();
                None
            }
            _ => {
                world.msg("power off");
                None
            }
        };
        assert!(is_suspended(&app), "{case}");
        assert_eq!(frames_of(&app), 2, "{case}");
        world.ms(2000);
        assert!(!world.harness().census().has_deadline, "{case}");
        if case != "locked" {
            world.msg("power on");
            world.msg("overview");
            assert!(!is_suspended(&app), "{case}");
        }
    }
}

#[test]
fn a_wallpaper_goes_on_slowly_under_an_app_and_under_the_lock() {
    let world = World::sized(64, 40, "");
    let paper =
        world.client().layer(Layer::Background, "paper", Anchor::all(), (0, 0), -1).mapped();
    assert!(frames_of(&paper) > 100);
    let app = world.app("app");
    assert!((2..=3).contains(&frames_of(&paper)));
    app.unmap();
    assert!(frames_of(&paper) > 100);
    let _lock = locked(&world);
    assert!((2..=3).contains(&frames_of(&paper)));
}
