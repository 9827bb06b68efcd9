//! The user's cursor theme.

use crate::support::session::wait_for;
use crate::support::*;
use std::sync::mpsc;
use std::time::Duration;

/// An Xcursor file with one blue image of 24 by 24 pixels.
fn blue_cursor() -> Vec<u8> {
    const IMAGE: u32 = 0xfffd_0002;
    let header = [u32::from_le_bytes(*b"Xcur"), 16, 0x1_0000, 1];
    let (contents, image) = ([IMAGE, 24, 28], [36, IMAGE, 24, 1, 24, 24, 0, 0, 0]);
    let [r, g, b] = BLUE;
    let pixels = [u32::from_le_bytes([b, g, r, 0xff]); 24 * 24];
    [&header[..], &contents, &image, &pixels]
        .concat()
        .into_iter()
        .flat_map(u32::to_le_bytes)
        .collect()
}

#[test]
fn frames_go_on_while_a_file_of_the_theme_blocks_and_its_cursor_comes_afterwards() {
    let theme = tempfile::tempdir().unwrap();
    std::fs::create_dir(theme.path().join("cursors")).unwrap();
    std::fs::write(theme.path().join("cursors/default"), blue_cursor()).unwrap();
    let index = theme.path().join("index.theme");
    rustix::fs::mkfifoat(rustix::fs::CWD, &index, rustix::fs::Mode::RWXU).unwrap();
    let (unblock, told) = mpsc::channel();
    // It gives up in the end, so that a compositor that waits fails this test and does not hang it.
    let unblocker = std::thread::spawn(move || {
        let was_told = told.recv_timeout(Duration::from_secs(60)).is_ok();
        let _writer = std::fs::File::options().read(true).write(true).open(&index).unwrap();
        std::fs::remove_file(index).unwrap();
        was_told
    });

    let world = World::new(&format!("cursor.theme = '{}'", theme.path().display()));
    let _app = world.plain_app("app", RED);
    for x in [100, 200] {
        world.input(Event::PointerAt(x as f64, 50.0));
        assert_eq!(world.seen().at(x + 3, 58), BLACK, "the built-in arrow stands in");
    }
    let _ = unblock.send(());
    assert!(unblocker.join().unwrap(), "a frame waited for the file");
    wait_for("the theme's cursor", || world.seen().extent(&[BLUE]) == Some((200, 50, 24, 24)));
}
