//! Layer-shell, and the traps in Smithay's handling of it.

use crate::support::*;

#[test]
fn a_surface_mapped_before_a_bar_still_keeps_clear_of_it() {
    let world = World::new("");
    let note =
        world.client().layer(Layer::Overlay, "note", Anchor::Top | Anchor::Right, (50, 30), 0);
    note.layer().set_margin(4, 6, 0, 0);
    let (_note, _bar) = (note.coloured(GREEN).mapped(), world.bar(BLUE));
    assert_eq!(world.seen().extent(&[GREEN]), Some((264, 24, 50, 30)));
    world.turn(1, &[]);
    assert_eq!(world.seen().extent(&[GREEN]), Some((144, 24, 50, 30)));
}

#[test]
fn a_bar_of_a_fixed_excessive_width_does_no_harm() {
    let world = World::new("");
    let _bar =
        world.client().layer(Layer::Top, "bar", Anchor::Top, (320, 20), 20).coloured(BLUE).mapped();
    let app = world.app("app");
    world.turn(1, &[&app]);
    assert_eq!(world.seen().extent(&[BLUE]), Some((0, 0, 200, 20)));
    world.seen().part(0, 20, 200, 300).assert_card();
}

#[test]
fn absurd_margins_zones_and_sizes_leave_the_app_some_room() {
    let world = World::new("");
    let app = world.app("app");
    for value in [i32::MAX, i32::MIN, -1, 1 << 30] {
        let bar = world.bar(BLUE);
        bar.layer().set_margin(value, value, value, value);
        bar.layer().set_exclusive_zone(value.wrapping_abs().max(1));
        bar.layer().set_size(value as u32, value as u32);
        bar.commit();
        world.turn(1 - world.quarters(), &[&app]);
        assert!(app.size.get().1 >= 25, "{:?}", app.size.get());
        bar.client.die();
    }
}

#[test]
fn a_client_may_commit_after_destroying_the_role_and_use_the_surface_again() {
    let world = World::new("");
    let bar = world.bar(BLUE);
    bar.layer().destroy();
    bar.unmap();
    assert!(!world.seen().has(BLUE));
    let shell: zwlr_layer_shell_v1::ZwlrLayerShellV1 = bar.client.global();
    let again = shell.get_layer_surface(&bar.wl, None, Layer::Top, "bar".into(), &bar.client.q, ());
    again.set_size(30, 30);
    bar.commit();
    assert_eq!(bar.client.names(&again), ["Configure"]);
}

#[test]
fn an_unmapped_bar_gives_its_room_back_and_can_map_again() {
    let world = World::new("");
    let (bar, app) = (world.bar(BLUE), world.app("app"));
    bar.unmap();
    assert_eq!(app.offers(), [(320, 200)]);
    let _bar = bar.mapped();
    world.finish(&[&app]);
    assert_eq!(world.seen().extent(&[BLUE]), Some((0, 0, 320, 20)));
}

#[test]
fn a_popup_may_grab_before_it_has_its_layer_for_a_parent() {
    let world = World::new("");
    let bar = world.bar(BLUE);
    let menu = bar.client.popup(None, &bar.client.positioner((100, 20))).coloured(GREEN);
    menu.xdg_popup().grab(&bar.client.seat(), 0);
    bar.layer().get_popup(menu.xdg_popup());
    let menu = menu.mapped();
    assert_eq!((world.seen().extent(&[GREEN]), menu.is_closed()), (Some((100, 20, 60, 40)), false));
}

#[test]
fn a_launcher_has_the_keyboard_while_it_shows() {
    let world = World::new("");
    let (app, launcher) = (
        world.app("app"),
        world.client().layer(Layer::Overlay, "launcher", Anchor::empty(), (80, 80), 0),
    );
    launcher
        .layer()
        .set_keyboard_interactivity(zwlr_layer_surface_v1::KeyboardInteractivity::Exclusive);
    let launcher = launcher.mapped();
    let (theirs, apps) = (launcher.client.keyboard(), app.client.keyboard());
    world.tap((30.0, 30.0));
    world.keys(&[30]);
    launcher.unmap();
    world.keys(&[31]);
    assert_eq!((launcher.client.presses(&theirs), app.client.presses(&apps)), (vec![30], vec![31]));
}
