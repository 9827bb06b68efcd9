//! X11 windows on a real Xwayland: where they lie, how large they are, and who has the focus.

use crate::support::session::*;
use crate::support::*;
use std::os::unix::net::UnixStream;
use x11rb::connection::Connection;
use x11rb::properties::WmSizeHints;
use x11rb::protocol::Event;
use x11rb::protocol::randr::ConnectionExt as _;
use x11rb::protocol::sync::{ConnectionExt as _, Int64};
use x11rb::protocol::xproto::*;
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

struct App {
    x: RustConnection,
    root: Window,
    window: Window,
}

impl App {
    /// A blue window, not yet mapped.
    fn new(session: &Session) -> Self {
        let (x, _) = x11rb::connect(session.status()["x11_display"].as_str()).unwrap();
        let (root, window) = (x.setup().roots[0].root, x.generate_id().unwrap());
        let wishes =
            CreateWindowAux::new().background_pixel(0xff).event_mask(EventMask::BUTTON_PRESS);
        x.create_window(0, window, root, 0, 0, 50, 50, 0, WindowClass::INPUT_OUTPUT, 0, &wishes)
            .unwrap();
        Self { x, root, window }
    }

    fn show(&self, session: &Session) {
        self.x.map_window(self.window).unwrap().check().unwrap();
        wait_for("the window", || session.screenshot().share(|pixel| pixel == BLUE) == 1.0);
    }

    fn atom(&self, name: &str) -> Atom {
        self.x.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom
    }

    fn set(&self, name: &str, kind: AtomEnum, values: &[u32]) {
        self.x
            .change_property32(PropMode::REPLACE, self.window, self.atom(name), kind, values)
            .unwrap();
    }

    fn size(&self) -> (u16, u16) {
        let geometry = self.x.get_geometry(self.window).unwrap().reply().unwrap();
        (geometry.width, geometry.height)
    }

    fn paint_red(&self, area: Rectangle) {
        let pen = self.x.generate_id().unwrap();
        self.x.create_gc(pen, self.window, &CreateGCAux::new().foreground(0xff0000)).unwrap();
        self.x.poly_fill_rectangle(self.window, pen, &[area]).unwrap().check().unwrap();
    }

    /// Where a click at this pixel of the screen arrives.
    fn click(&self, session: &Session, at: (u32, u32)) -> (i16, i16) {
        let _mouse = click(session, at);
        let mut place = None;
        wait_for("the click", || {
            if let Some(Event::ButtonPress(press)) = self.x.poll_for_event().unwrap() {
                place = Some((press.event_x, press.event_y));
            }
            place.is_some()
        });
        place.unwrap()
    }
}

fn click(session: &Session, (x, y): (u32, u32)) -> test_client::Connection {
    let remote =
        test_client::Connection::new(UnixStream::connect(session.path("test")).unwrap()).unwrap();
    while remote.globals().is_empty() {
        remote.read(None).unwrap();
    }
    let manager: zwlr_virtual_pointer_manager_v1::ZwlrVirtualPointerManagerV1 =
        remote.global().unwrap();
    let mouse = manager.create_virtual_pointer(None, &remote.q, ());
    // Xwayland 22 scales a motion to an emulated mode, but not an enter.
    for x in [x - 2, x] {
        mouse.motion_absolute(0, x, y, 640, 400);
        mouse.frame();
    }
    for state in [wl_pointer::ButtonState::Pressed, wl_pointer::ButtonState::Released] {
        mouse.button(0, 0x110, state);
        mouse.frame();
    }
    remote.wayland.flush().unwrap();
    remote
}

#[test]
fn a_click_arrives_where_it_is_seen_in_a_reduced_window_at_a_negative_position() {
    let session = Session::start("[[output]]\nname = 'headless-1'\nposition = [-900, -500]");
    let app = App::new(&session);
    let hints = WmSizeHints { min_size: Some((1280, 800)), ..Default::default() };
    hints.set_normal_hints(&app.x, app.window).unwrap();
    app.show(&session);
    assert_eq!(app.click(&session, (600, 380)), (1200, 760));
}

#[test]
fn an_app_is_told_the_scale_and_draws_pixel_for_pixel_unless_that_is_switched_off() {
    for (sharp, dpi, size) in [(true, 192, (640, 400)), (false, 96, (320, 200))] {
        let session = Session::start(&format!(
            "session.sharp-x11 = {sharp}\n[[output]]\nname = 'headless-1'\nscale = 2"
        ));
        let app = App::new(&session);
        let resources =
            app.x.get_property(false, app.root, AtomEnum::RESOURCE_MANAGER, AtomEnum::ANY, 0, 99);
        let resources = String::from_utf8(resources.unwrap().reply().unwrap().value).unwrap();
        assert!(resources.contains(&format!("Xft.dpi:\t{dpi}\n")), "{resources}");
        app.show(&session);
        assert_eq!(app.size(), size);
        assert_eq!(app.click(&session, (320, 200)), (size.0 as i16 / 2, size.1 as i16 / 2));

        app.paint_red(Rectangle { x: 9, y: 9, width: 1, height: 1 });
        wait_for("the dot", || session.screenshot().share(|pixel| pixel != BLUE) > 0.0);
        assert_eq!(session.screenshot().extent(&[RED]) == Some((9, 9, 1, 1)), sharp);
    }
}

#[test]
fn a_game_that_sets_a_small_mode_is_enlarged() {
    let session = Session::start("");
    let app = App::new(&session);
    let atom =
        |name: &str| app.x.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
    let (state, fullscreen) = (atom("_NET_WM_STATE"), atom("_NET_WM_STATE_FULLSCREEN"));
    app.x
        .change_property32(PropMode::REPLACE, app.window, state, AtomEnum::ATOM, &[fullscreen])
        .unwrap();
    app.show(&session);
    let wish = ClientMessageEvent::new(32, app.window, state, [1, fullscreen, 0, 0, 0]);
    app.x.send_event(false, app.root, EventMask::SUBSTRUCTURE_REDIRECT, wish).unwrap();
    let screen = app.x.randr_get_screen_resources(app.root).unwrap().reply().unwrap();
    let mode = screen.modes.iter().find(|mode| (mode.width, mode.height) == (320, 240)).unwrap();
    let (crtc, normal) = (screen.crtcs[0], x11rb::protocol::randr::Rotation::ROTATE0);
    let set = app.x.randr_set_crtc_config(
        crtc,
        0,
        screen.config_timestamp,
        0,
        0,
        mode.id,
        normal,
        &screen.outputs,
    );
    set.unwrap().reply().unwrap();
    wait_for("the mode's size", || app.size() == (320, 240));
    wait_for("the enlargement", || {
        app.paint_red(Rectangle { x: 310, y: 230, width: 10, height: 10 });
        session.screenshot().at(635, 395) == RED
    });
    assert_eq!(app.click(&session, (600, 380)), (300, 228));
}

#[test]
fn the_x11_focus_is_cleared_when_a_wayland_app_takes_the_keyboard() {
    let session = Session::start("");
    let app = App::new(&session);
    app.show(&session);
    let focus = || app.x.get_input_focus().unwrap().reply().unwrap().focus;
    wait_for("the focus", || focus() == app.window);
    let _foot = session.spawn("foot");
    wait_for("no focus", || focus() == x11rb::NONE);
}

#[test]
fn the_x11_screen_follows_a_turn() {
    let session = Session::start("");
    let app = App::new(&session);
    let root =
        || app.x.get_geometry(app.root).unwrap().reply().map(|it| (it.width, it.height)).unwrap();
    assert_eq!(root(), (640, 400));
    session.sh("$upright msg rotate 90");
    wait_for("a tall screen", || root() == (400, 640));
}

#[test]
fn an_app_is_asked_to_say_when_it_has_painted_until_it_fails_to() {
    let session = Session::start("rotation.deadline-ms = 50000");
    let app = App::new(&session);
    let (request, counter) = (app.atom("_NET_WM_SYNC_REQUEST"), app.x.generate_id().unwrap());
    app.x.sync_initialize(3, 1).unwrap();
    app.x.sync_create_counter(counter, Int64 { hi: 0, lo: 7 }).unwrap();
    app.set("WM_PROTOCOLS", AtomEnum::ATOM, &[request]);
    app.set("_NET_WM_SYNC_REQUEST_COUNTER", AtomEnum::CARDINAL, &[counter]);
    let events = ChangeWindowAttributesAux::new().event_mask(EventMask::STRUCTURE_NOTIFY);
    app.x.change_window_attributes(app.window, &events).unwrap();
    app.show(&session);

    // The value that was asked for directly before the resize.
    let turn = |transform: &str, width: u16| {
        app.size();
        while app.x.poll_for_event().unwrap().is_some() {}
        session.sh(&format!("$upright msg rotate {transform}"));
        let mut asked = None;
        wait_for("the resize", || match app.x.poll_for_event().unwrap() {
            Some(Event::ClientMessage(message)) => {
                let [kind, _, lo, hi, _] = message.data.as_data32();
                asked = (kind == request).then_some(Int64 { hi: hi as i32, lo });
                false
            }
            Some(Event::ConfigureNotify(event)) if event.width != width => asked.take().is_some(),
            event => matches!(event, Some(Event::ConfigureNotify(_))),
        });
        asked
    };
    let first = turn("90", 400).unwrap();
    assert!(first.lo > 7);
    app.x.sync_set_counter(counter, first).unwrap().check().unwrap();
    session.wait_for_rest("90");
    assert!(turn("normal", 640).unwrap().lo > first.lo);
    session.wait_for_rest("normal");
    assert!(turn("90", 400).is_none());
}

#[test]
fn a_modal_dialog_shades_its_app() {
    let session = Session::start("");
    let (app, dialog) = (App::new(&session), App::new(&session));
    app.show(&session);
    dialog.set("WM_TRANSIENT_FOR", AtomEnum::WINDOW, &[app.window]);
    dialog.set("_NET_WM_STATE", AtomEnum::ATOM, &[dialog.atom("_NET_WM_STATE_MODAL")]);
    dialog.x.map_window(dialog.window).unwrap().check().unwrap();
    wait_for("the shade", || near(session.screenshot().at(5, 5), [0, 0, 178], 1));
}

#[test]
fn a_stopped_app_that_was_asked_to_close_can_be_ended() {
    let session = Session::start("");
    let display = session.status()["x11_display"].as_str().unwrap().to_owned();
    let mut xterm = session.spawn(&format!("xterm -display {display} -bg blue"));
    wait_for("the window", || session.screenshot().at(420, 100) == BLUE);
    xterm.signal(libc::SIGSTOP);
    // It takes no pings, so only a second request makes it suspect.
    wait_for("the question", || {
        session.sh("$upright msg close");
        session.screenshot().at(420, 100) != BLUE
    });
    let _mouse = click(&session, (420, 100));
    wait_for("its end", || xterm.0.try_wait().unwrap().is_some());
}

#[test]
fn an_answer_to_the_ping_takes_the_question_away() {
    let session = Session::start("");
    let app = App::new(&session);
    let ping = app.atom("_NET_WM_PING");
    app.set("WM_PROTOCOLS", AtomEnum::ATOM, &[app.atom("WM_DELETE_WINDOW"), ping]);
    app.show(&session);
    session.sh("$upright msg close");
    wait_for("the question", || session.screenshot().at(420, 100) != BLUE);
    while let Some(event) = app.x.poll_for_event().unwrap() {
        if let Event::ClientMessage(message) = event
            && message.data.as_data32()[0] == ping
        {
            let to_root = EventMask::SUBSTRUCTURE_NOTIFY | EventMask::SUBSTRUCTURE_REDIRECT;
            let pong = ClientMessageEvent { window: app.root, ..message };
            app.x.send_event(false, app.root, to_root, pong).unwrap().check().unwrap();
        }
    }
    app.show(&session);
}
