//! The real mpv, through MPRIS.

use super::rig::*;
use crate::support::session::Running;

impl Ui {
    /// Two endless tracks.
    fn play(&self, name: &str) -> Running {
        let track =
            |number| format!("--{{ --force-media-title={name}{number} av://lavfi:sine --}}");
        self.run_on_bus(&format!("mpv --no-video --ao=null {} {}", track(1), track(2)))
    }

    #[track_caller]
    fn until_track(&self, title: &str, is_playing: bool) {
        self.until(title, || {
            let track = &self.world.status("glance")["track"];
            track["title"] == title && track["is_playing"] == is_playing
        });
    }
}

#[test]
fn the_controls_pause_and_skip_and_the_lock_screens_requests_do_too() {
    let ui = Ui::start(Files::new());
    let player = ui.play("song");
    ui.until_track("song1", true);
    ui.open_controls();
    assert_eq!(ui.accessible("track").name, "song1");
    ui.tap("next-track");
    ui.until_track("song2", true);
    ui.tap("play-pause");
    ui.until_track("song2", false);
    ui.until("the button", || ui.accessible("play-pause").name == "Play");
    ui.world.msg("media play-pause");
    ui.until_track("song2", true);
    ui.world.msg("media previous");
    ui.until_track("song1", true);
    drop(player);
    ui.until_gone("track");
}

#[test]
fn a_player_that_hangs_hides_no_other() {
    let ui = Ui::start(Files::new());
    let hung = ui.play("old");
    ui.until_track("old1", true);
    hung.signal(libc::SIGSTOP);
    let _other = ui.play("new");
    ui.until_track("new1", true);
    hung.signal(libc::SIGCONT);
}
