//! The controls' Wi-Fi, against python-dbusmock's NetworkManager.

use super::mocks::Bus;
use super::reader::PRESSED;
use super::rig::*;
use crate::support::session::{Running, wait_for};
use zbus::blocking::Connection;
use zbus::zvariant::{DynamicType, ObjectPath};

const NAME: &str = "org.freedesktop.NetworkManager";
const MANAGER: &str = "/org/freedesktop/NetworkManager";
const DEVICE: &str = "/org/freedesktop/NetworkManager/Devices/radio";
const PSK: u32 = 0x100;
const ENTERPRISE: u32 = 0x200;
/// The template lets any password in. This fails as NetworkManager does with no secret agent: the
/// device goes to FAILED for NO_SECRETS, and the active connection ends.
const HANDSHAKE: &str = r#"
profile, active = ret if isinstance(ret, tuple) else (args[0], ret)
security = dict(objects[profile].settings.get('802-11-wireless-security', {}))
if isinstance(ret, tuple):
    security.update(args[0].get('802-11-wireless-security', {}))
if security and security.get('psk') != 'sunflower':
    device = objects[args[1]]
    device.EmitSignal('org.freedesktop.NetworkManager.Device', 'StateChanged', 'uuu', [120, 60, 7])
    self.deactivate_connection(self, active)
"#;

struct Mock {
    connection: Connection,
    _process: Running,
    _bus: Bus,
}

impl Mock {
    fn start(files: &Files, points: &[(&str, u8, u32)]) -> Self {
        let bus = Bus::start(files);
        let line =
            "/usr/bin/python3 -m dbusmock --system --template networkmanager --logfile calls";
        let mock = Self { _process: files.0.spawn(line), connection: bus.connect(), _bus: bus };
        wait_for("the mock", || mock.profiles().is_some());
        mock.call("/org/freedesktop", "AddWiFiDevice", &("radio", "wlan0", 30));
        for (index, (ssid, strength, security)) in points.iter().enumerate() {
            let (name, address) = (format!("point{index}"), "00:11:22:33:44:55");
            let point = (DEVICE, name, ssid, address, 2u32, 2425u32, 5400u32, strength, security);
            mock.call("/org/freedesktop", "AddAccessPoint", &point);
        }
        let methods = [
            ("AddAndActivateConnection", "a{sa{sv}}oo", "oo", "add_and_activate_connection"),
            ("ActivateConnection", "ooo", "o", "activate_connection"),
        ];
        for (method, takes, gives, function) in methods {
            let code = format!("ret = self.{function}(self, *args){HANDSHAKE}");
            mock.call(MANAGER, "AddMethod", &(NAME, method, takes, gives, code));
        }
        mock
    }

    fn call(&self, path: &str, method: &str, body: &(impl serde::Serialize + DynamicType)) {
        let interface = Some("org.freedesktop.DBus.Mock");
        self.connection.call_method(Some(NAME), path, interface, method, body).unwrap();
    }

    fn profiles(&self) -> Option<usize> {
        let (path, interface) = (format!("{MANAGER}/Settings"), format!("{NAME}.Settings"));
        let reply =
            self.connection.call_method(Some(NAME), path, Some(interface), "ListConnections", &());
        Some(reply.ok()?.body().deserialize::<Vec<ObjectPath>>().ok()?.len())
    }
}

/// With where the letters are, which a reader is not told in a password.
fn open_list(files: Files) -> (Ui, super::keys::Keys) {
    let ui = Ui::start(files);
    ui.world.msg("keyboard show");
    let keys = ui.keys("key:q");
    ui.world.msg("keyboard hide");
    ui.open_controls();
    ui.tap_control("wifi");
    ui.accessible("wifi-switch");
    (ui, keys)
}

impl Ui {
    #[track_caller]
    fn until_network(&self, name: &str, description: &str) {
        let id = format!("network:{name}");
        self.until(description, || {
            self.reader.find(&id).is_some_and(|it| it.description == description)
        });
    }
}

#[test]
fn the_list_has_each_name_once_as_text_and_the_switch_empties_it() {
    let files = Files::new();
    let odd = "<b>{ $network }\n\u{202e}$(reboot)";
    let points =
        [("Weak", 20, PSK), (odd, 55, 0), ("Garden", 40, PSK), ("", 99, 0), ("Garden", 90, PSK)];
    let _mock = Mock::start(&files, &points);
    let (ui, _) = open_list(files);
    ui.until_network("Garden", "Signal 90%, Secured");
    let listed = [
        "back",
        "wifi-switch",
        "network:Garden",
        "network:<b>{ $network } $(reboot)",
        "network:Weak",
    ];
    assert_eq!(ui.controls(), listed);

    ui.tap_control("wifi-switch");
    ui.accessible("wifi-is-off");
    assert!(!ui.accessible("wifi-switch").is(PRESSED));
    ui.tap_control("wifi-switch");
    ui.accessible("network:Garden");
    assert!(ui.files.0.read("calls").contains("RequestScan"));
    ui.world.keys(&[ESCAPE]);
    ui.accessible("rotation-lock");
}

#[test]
fn a_network_is_joined_by_touch_after_a_wrong_password_and_then_forgotten() {
    let files = Files::new();
    let mock = Mock::start(&files, &[("Garden", 90, PSK)]);
    let (ui, keys) = open_list(files);
    ui.tap_control("network:Garden");
    assert_eq!(ui.accessible("prompt").name, "Join “Garden”?");
    ui.until_secret_keys();
    ui.write(&keys, "short\n");
    ui.until_note("8 to 63");
    ui.write(&keys, "dandelion\n");
    ui.until_note("Wrong password");
    assert_eq!(mock.profiles(), Some(0));
    ui.write(&keys, "sunflower\n");
    ui.until_network("Garden", "Connected, Signal 90%, Secured");
    ui.until("the prompt to go", || ui.reader.find("prompt").is_none());
    ui.until("the keys to go", || ui.world.status("keyboard") == false);
    let calls = ui.files.0.read("calls");
    assert!(
        calls.contains(r#""key-mgmt": "wpa-psk""#) && calls.contains(r#""permissions": ["user:"#)
    );
    assert!(!ui.files.0.read("log").contains("sunflower"));

    ui.tap_control("forget:Garden");
    ui.tap_control("confirm");
    ui.until_network("Garden", "Signal 90%, Secured");
    assert_eq!(mock.profiles(), Some(0));
}

#[test]
fn a_saved_password_that_fails_is_asked_for_and_kept_until_another_works() {
    let files = Files::new();
    let mock = Mock::start(&files, &[("Garden", 90, PSK)]);
    mock.call("/org/freedesktop", "AddWiFiConnection", &(DEVICE, "old", "Garden", "wpa-psk"));
    let (ui, keys) = open_list(files);
    ui.until_network("Garden", "Saved, Signal 90%, Secured");
    ui.tap_control("network:Garden");
    ui.until_note("no longer works");
    ui.until_secret_keys();
    ui.write(&keys, "dandelion\n");
    ui.until_note("Wrong password");
    assert!(!ui.files.0.read("calls").contains("Update") && mock.profiles() == Some(1));
    ui.write(&keys, "sunflower\n");
    ui.until_network("Garden", "Connected, Signal 90%, Secured");
    ui.until("the old profile to go", || mock.profiles() == Some(1));
}

#[test]
fn an_open_network_asks_nothing_and_an_enterprise_one_opens_the_settings() {
    let files = Files::new();
    let _mock = Mock::start(&files, &[("Library", 70, 0), ("Campus", 70, ENTERPRISE)]);
    files.program("nm-connection-editor", "");
    let (ui, _) = open_list(files);
    ui.tap_control("network:Library");
    ui.until_network("Library", "Connected, Signal 70%");
    ui.tap_control("network:Campus");
    // The compositor of these tests does not have the UI's path.
    ui.until("a launch", || ui.files.0.read("log").contains("cannot run nm-connection-editor"));
}
