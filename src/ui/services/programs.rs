//! Other programs that the controls open, if they are installed.

use crate::session::programs::is_installed;

type Command = &'static [&'static str];

/// GNOME's refuses to start on any other desktop.
const AS_GNOME: &str = "XDG_CURRENT_DESKTOP=GNOME";
const WIFI: &[Command] = &[
    &["env", AS_GNOME, "gnome-control-center", "wifi"],
    &["nm-connection-editor"],
    &["iwgtk"],
    &["connman-gtk"],
    &["cmst"],
];
/// GNOME's is empty without a service that only its own session starts.
const BLUETOOTH: &[Command] = &[&["blueman-manager"], &["overskride"], &["blueberry"]];

fn first_installed(commands: &[Command]) -> Option<Command> {
    let program = |command: Command| if command[0] == "env" { command[2] } else { command[0] };
    commands.iter().copied().find(|command| is_installed(program(command)))
}

pub fn wifi_settings() -> Option<Command> {
    first_installed(WIFI)
}

pub fn bluetooth_settings() -> Option<Command> {
    first_installed(BLUETOOTH)
}
