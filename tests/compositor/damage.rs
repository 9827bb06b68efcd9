//! Scattered updates. `scripts/test` runs these on GLES 2 without instancing too.

use crate::support::*;
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;

/// Far enough apart not to be merged.
fn spots() -> impl Iterator<Item = (i32, i32)> {
    (0..25).map(|index| (40 + 36 * index, 40 + 22 * index))
}

/// Changes each spot of a green window to `pixel`, and counts those that then look `wanted`.
fn spots_shown(pixel: [u8; 4], is_opaque: bool, wanted: Rgb) -> usize {
    let (width, height) = (1000, 640);
    let world = World::sized(width, height, "session.background = '#0000ff'");
    let app = world.app("app");
    let client = &app.client;
    let memory = tempfile::tempfile().unwrap();
    memory.write_all_at(&[0, 255, 0, 255].repeat((width * height) as usize), 0).unwrap();
    let shm: wl_shm::WlShm = client.global();
    let pool = shm.create_pool(memory.as_fd(), width * height * 4, &client.q, ());
    let buffer =
        pool.create_buffer(0, width, height, width * 4, wl_shm::Format::Argb8888, &client.q, ());
    if is_opaque {
        // Each spot is part opaque and part not, which cuts its damage in two.
        let region = client.global::<wl_compositor::WlCompositor>().create_region(&client.q, ());
        spots().for_each(|(x, y)| region.add(x, y, 5, 5));
        app.wl.set_opaque_region(Some(&region));
    }
    // Another size first, so that the texture is new and is then updated in parts.
    app.draw((8, 8));
    world.seen();
    app.wl.attach(Some(&buffer), 0, 0);
    app.wl.damage_buffer(0, 0, width, height);
    app.commit();
    assert!(!world.seen().has(wanted));

    app.wl.attach(Some(&buffer), 0, 0);
    for (x, y) in spots() {
        for row in y..y + 10 {
            memory.write_all_at(&pixel.repeat(10), (row * width + x) as u64 * 4).unwrap();
        }
        app.wl.damage_buffer(x, y, 10, 10);
    }
    app.commit();
    let seen = world.seen();
    spots()
        .filter(|(x, y)| {
            seen.part(*x as usize, *y as usize, 10, 10).share(|it| it == wanted) == 1.0
        })
        .count()
}

#[test]
fn every_one_of_many_small_updates_is_drawn() {
    assert_eq!(spots_shown([0, 0, 255, 255], true, RED), 25);
}

#[test]
fn the_background_shows_through_every_one_of_many_new_holes() {
    assert_eq!(spots_shown([0; 4], false, BLUE), 25);
}

#[test]
fn a_buffer_with_alpha_may_follow_one_without_at_the_same_size() {
    let world = World::new("session.background = '#0000ff'");
    let app = world.app("app");
    world.seen().assert_card();
    let (client, memory) = (&app.client, tempfile::tempfile().unwrap());
    memory.set_len(320 * 200 * 4).unwrap();
    let pool =
        client.global::<wl_shm::WlShm>().create_pool(memory.as_fd(), 320 * 200 * 4, &client.q, ());
    let clear = pool.create_buffer(0, 320, 200, 320 * 4, wl_shm::Format::Argb8888, &client.q, ());
    app.wl.attach(Some(&clear), 0, 0);
    app.wl.damage_buffer(0, 0, 320, 200);
    app.commit();
    assert_eq!(world.seen().share(|pixel| pixel == BLUE), 1.0);
    app.paint((320, 200), |_, _| RED);
    assert_eq!(world.seen().share(|pixel| pixel == RED), 1.0);
}
