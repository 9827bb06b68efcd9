//! Other people's programs that send notifications.

use super::rig::*;
use crate::support::session::Running;
use crate::support::*;

fn start() -> Ui {
    let ui = Ui::start_in(World::sized(800, 560, ""), Files::new(), &[]);
    ui.world.harness().serve(&ui.files.0.path("test")).unwrap();
    ui
}

impl Ui {
    /// On the session bus, where they do not look for it by themselves.
    pub fn run_on_bus(&self, line: &str) -> Running {
        let bus = self.files.0.path("bus").display().to_string();
        self.files
            .0
            .spawn(&format!("env DBUS_SESSION_BUS_ADDRESS=unix:path={bus} NO_AT_BRIDGE=1 {line}"))
    }

    /// The id of the one notification that there is, once the list shows it.
    fn only_notification(&self) -> String {
        self.until("a notification", || self.world.status("glance")["notifications"] == 1);
        self.world.msg("controls");
        self.accessible("clear-all");
        self.ids("notification:")[0].replace("notification:", "")
    }
}

#[test]
fn notify_send_replaces_its_own_and_prints_the_action() {
    let ui = start();
    let _first = ui.run_on_bus("notify-send --print-id old >id");
    ui.until("the id", || ui.files.0.read("id").ends_with('\n'));
    let _second =
        ui.run_on_bus("notify-send -r $(cat id) -A no=No -A yes=Yes 'A & B' '<i>C' >chosen");
    let id = ui.only_notification();
    ui.tap(&format!("act:{id}:yes"));
    ui.until("the answer", || ui.files.0.read("chosen") == "yes\n");
    assert_eq!(id, ui.files.0.read("id").trim());
}

#[test]
fn a_gtk_app_has_its_button_pressed() {
    let ui = start();
    ui.files.write("app.py", include_str!("notifier.py"));
    let _app = ui.run_on_bus("/usr/bin/python3 app.py >heard");
    let id = ui.only_notification();
    assert!(ui.accessible(&format!("open:{id}")).name.ends_with("Lunch 5 < 6 & more"));
    ui.tap(&format!("act:{id}:app.reply"));
    ui.until("the reply", || ui.files.0.read("heard") == "replied\n");
}

#[test]
fn a_page_in_firefox_shows_its_picture_and_hears_of_the_tap() {
    let ui = start();
    let allow = r#"user_pref("permissions.default.desktop-notification", 1);"#;
    ui.files.write("user.js", [include_str!("../program/firefox.js"), allow].concat());
    let script = "const canvas = document.createElement('canvas'), pen = canvas.getContext('2d');
        canvas.width = canvas.height = 64; pen.fillStyle = '#f0f'; pen.fillRect(0, 0, 64, 64);
        const note = new Notification('Lunch', { body: '5 < 6 & more', icon: canvas.toDataURL() });
        note.onclick = () => document.title = 'tapped';";
    ui.files.write("page.html", format!("<script>{script}</script>"));
    let _firefox = ui.run_on_bus("MOZ_ENABLE_WAYLAND=1 firefox-esr --profile . page.html");
    let open = format!("open:{}", ui.only_notification());
    assert!(
        ui.accessible(&open).name.ends_with("Lunch 5 < 6 & more"),
        "{:?}",
        ui.accessible(&open)
    );
    ui.find([255, 0, 255]);
    ui.world.tap(ui.accessible(&open).middle());
    ui.until("the page to hear", || ui.world.msg("windows").to_string().contains("tapped"));
}
