//! What can be told of a shell command from the config without running it.

use super::programs::is_installed;
use std::path::PathBuf;

/// They run the word after them.
const PREFIXES: [&str; 4] = ["exec", "env", "command", "nohup"];
/// Words that only the shell knows.
const SHELL_WORDS: &str = ". : ! break case cd eval exit export for if read return set source trap \
    ulimit umask unset until wait while";
const SHELLS: [&str; 5] = ["sh", "bash", "dash", "zsh", "fish"];
/// Docks, launchers, and bars whose names do not end in "bar".
const DESKTOPS: &str = "ags anyrun eww fuzzel lavalauncher lxqt-panel nwg-dock nwg-drawer \
    nwg-panel phosh plasmashell qs quickshell rofi rootbar sfwbar tint2 tofi walker waypanel \
    wf-panel wofi xfce4-panel dms noctalia hyprpanel ashell launcher panel dock";

const NOTIFIERS: &str = "dunst fnott lxqt-notificationd mako mate-notification-daemon \
    notification-daemon swaync wired xfce4-notifyd";

/// The program that it starts with, unless only a shell could say.
fn program_of(line: &str) -> Option<&str> {
    let is_prefix = |word: &&str| PREFIXES.contains(word) || word.contains('=');
    let mut words = line.split([' ', '\t', '\n', ';', '&', '|']).filter(|word| !word.is_empty());
    let program = words.find(|word| !is_prefix(word))?;
    let before = &line[..program.as_ptr().addr() - line.as_ptr().addr()];
    let is_plain =
        |text: &str| !text.contains(['$', '`', '"', '\'', '\\', '(', '{', '<', '>', '*', '#']);
    let is_known = is_plain(before) && !before.contains("PATH=") && is_plain(program);
    let is_shells_own = program.starts_with('-') || SHELL_WORDS.split(' ').any(|it| it == program);
    (is_known && !is_shells_own).then_some(program)
}

/// The program that it starts with, if that is surely not there.
pub fn missing_program(line: &str) -> Option<&str> {
    let program = program_of(line)?;
    let path = match program.strip_prefix("~/") {
        Some(rest) => std::env::home_dir()?.join(rest),
        None => PathBuf::from(program),
    };
    (!is_installed(path)).then_some(program)
}

fn words_of(line: &str) -> impl Iterator<Item = &str> {
    line.split(|it: char| it.is_whitespace() || ";&|'\"()".contains(it))
}

/// Whether it names a notification server, or the systemd unit of one.
pub fn names_a_notifier(line: &str) -> bool {
    let names = words_of(line).filter_map(|word| word.rsplit('/').next());
    names
        .map(|name| name.trim_end_matches(".service"))
        .any(|name| NOTIFIERS.split(' ').any(|it| it == name))
}

/// Whether it names a bar or a launcher, or is a script of the user's, which may start one.
pub fn may_start_a_shell(line: &str) -> bool {
    let words: Vec<_> = words_of(line).collect();
    let names_one = |word: &&str| {
        let name = word.rsplit('/').next().unwrap_or_default();
        let is_option = word.starts_with('-');
        !is_option && (name.ends_with("bar") || DESKTOPS.split(' ').any(|it| it == name))
    };
    let is_script = |program: &str| {
        let is_run_by_shell = SHELLS.contains(&program) && !words.contains(&"-c");
        let is_users_own = program.contains('/') && !program.starts_with("/usr/");
        program.ends_with(".sh") || is_run_by_shell || is_users_own
    };
    let starts_with_variable = line.trim_start().trim_start_matches('"').starts_with('$');
    words.iter().any(names_one)
        || line.contains("upright ui")
        || starts_with_variable
        || program_of(line).is_some_and(is_script)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_is_missing_only_if_that_is_sure() {
        for line in ["swaylok -c 0", "A=b exec swaylok", "env A=b swaylok; true", " swaylok&"] {
            assert_eq!(missing_program(line), Some("swaylok"), "{line}");
        }
        assert_eq!(missing_program("~/no/such"), Some("~/no/such"));
        for line in
            ["sh -c x", "/bin/sh", "exit 1", "$LOCKER", "A='b c' sh", "(x)", "PATH=/x y", ""]
        {
            assert_eq!(missing_program(line), None, "{line}");
        }
    }

    #[test]
    fn helpers_are_no_shell_and_bars_launchers_and_scripts_may_be() {
        for line in
            ["mako", "swaybg -i ~/a.png", "sleep 1; fcitx5 -d", "/usr/libexec/agent", "sh -c mako"]
        {
            assert!(!may_start_a_shell(line), "{line}");
        }
        for line in
            ["waybar -c x", "sleep 1 && /usr/bin/yambar", "nwg-panel", "~/start", "$HOME/x", "sh x"]
        {
            assert!(may_start_a_shell(line), "{line}");
        }
    }
}
