//! With a GPU, pixels are read back in a later pass, so that the event loop does not wait.

use super::captures::ask_for_screencopy;
use crate::support::*;

fn world_with_gpu() -> World {
    let world = World::new("");
    world.harness().assume_gpu();
    world
}

/// The GPU keeps up with the clock.
fn run(world: &World, milliseconds: u32) {
    for _ in 0..milliseconds {
        world.harness().finish_drawing().unwrap();
        world.ms(1);
    }
}

#[test]
fn a_capture_is_delivered_later_and_shows_the_frame_that_it_was_taken_from() {
    let world = world_with_gpu();
    let app = world.app("app");
    world.ms(100);
    let (frame, memory) = ask_for_screencopy(&app.client);
    assert!(app.client.names(&frame).is_empty());
    app.paint((320, 200), |_, _| BLUE);
    run(&world, 1);
    assert_eq!(app.client.names(&frame), ["Flags", "Ready"]);
    Client::developed(&memory, 320, 200).assert_card();
    run(&world, 100);
    assert!(!world.harness().census().has_deadline);
}

#[test]
fn a_region_is_read_back_into_a_buffer_of_its_own_size() {
    let world = world_with_gpu();
    let app = world.app("app");
    let client = &app.client;
    let manager: zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1 = client.global();
    let frame = manager.capture_output_region(0, &client.global(), 90, 80, 101, 110, &client.q, ());
    let (buffer, memory) = client.buffer((101, 110), |_, _| RED);
    frame.copy(&buffer);
    client.sync();
    run(&world, 40);
    assert_eq!(Client::developed(&memory, 101, 110), world.panel().part(90, 80, 101, 110));
}

#[test]
fn many_captures_take_turns_and_none_is_lost() {
    let world = world_with_gpu();
    let _app = world.app("app");
    let clients: Vec<_> = (0..30).map(|_| world.client()).collect();
    let asked: Vec<_> = clients.iter().map(ask_for_screencopy).collect();
    clients.iter().for_each(|client| client.sync());
    let mut delivered = 0;
    for _ in 0..150 {
        run(&world, 1);
        let heard = clients.iter().zip(&asked).map(|(client, (frame, _))| client.names(frame));
        let at_once = heard.filter(|names| *names == ["Flags", "Ready"]).count();
        assert!(at_once <= 8, "{at_once} were held in memory together");
        delivered += at_once;
    }
    assert_eq!(delivered, 30);
    asked.iter().for_each(|(_, memory)| Client::developed(memory, 320, 200).assert_card());
}

#[test]
fn a_capture_that_is_withdrawn_on_its_way_leaves_the_buffer_alone() {
    let world = world_with_gpu();
    let app = world.app("app");
    world.ms(100);
    let (frame, memory) = ask_for_screencopy(&app.client);
    app.client.sync();
    frame.destroy();
    app.client.sync();
    run(&world, 40);
    assert_eq!(Client::developed(&memory, 320, 200).at(10, 190), RED);
}

#[test]
fn no_frame_of_a_turn_is_drawn_before_its_backdrop_is_known() {
    let world = world_with_gpu();
    let app = world.plain_app("app", WHITE);
    world.ms(100);
    let before = world.harness().census().frames;
    world.msg("rotate 90");
    assert_eq!(world.harness().census().frames, before);
    run(&world, 1);
    assert_eq!(world.harness().census().frames, before + 1);
    for _ in 0..250 {
        assert_eq!([world.panel().at(0, 0), world.panel().at(319, 199)], [WHITE; 2]);
        run(&world, 1);
    }
    world.finish(&[&app]);
    assert_eq!(world.status("phase"), "idle");
}
