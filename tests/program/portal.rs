//! Whether the UI has D-Bus start the settings portal.

use super::desktop::start_bus;
use crate::support::session::*;

#[test]
fn the_ui_starts_the_portal_only_where_that_would_find_the_display() {
    for (options, portal_saw) in [(&["--session"][..], "test\n"), (&[], "")] {
        let mut session = Session::prepare("session = { ui = 'always', xwayland = false }");
        let note = format!("printenv WAYLAND_DISPLAY >{}; false", session.path("seen").display());
        let service = format!(
            "[D-BUS Service]\nName=org.freedesktop.portal.Desktop\nExec=/bin/sh -c '{note}'"
        );
        std::fs::write(session.path("org.freedesktop.portal.Desktop.service"), service).unwrap();
        let _bus = start_bus(&session);
        let mut command = session.command(UPRIGHT);
        command.args(["--backend", "headless", "--size", "320x200"]).args(options);
        session.launch(command.env("RUST_LOG", "upright=debug"));
        wait_for("the UI to give up", || session.read("log").contains("no settings portal"));
        assert_eq!(session.read("seen"), portal_saw);
    }
}
