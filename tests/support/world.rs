//! A compositor on a settable clock, and its control socket.

use super::*;
use std::cell::{RefCell, RefMut};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::rc::Rc;
use std::time::Duration;
use upright::harness::Harness;

#[derive(Clone)]
pub struct World {
    harness: Rc<RefCell<Harness>>,
    control: Rc<RefCell<BufReader<UnixStream>>>,
    size: (i32, i32),
}

/// A connection to the control socket.
pub struct Peer {
    world: World,
    pub stream: BufReader<UnixStream>,
}

fn connect_control(harness: &mut Harness) -> BufReader<UnixStream> {
    let stream = harness.connect_control().unwrap();
    stream.set_nonblocking(true).unwrap();
    BufReader::with_capacity(1 << 20, stream)
}

fn lines_of(stream: &mut BufReader<UnixStream>) -> Vec<Value> {
    stream.lines().map_while(Result::ok).map(|line| serde_json::from_str(&line).unwrap()).collect()
}

impl Peer {
    pub fn send(&mut self, request: Value) {
        writeln!(self.stream.get_mut(), "{request}").unwrap();
        self.world.step();
    }

    pub fn lines(&mut self) -> Vec<Value> {
        lines_of(&mut self.stream)
    }
}

impl World {
    /// A 320x200 panel.
    pub fn new(config: &str) -> Self {
        Self::sized(320, 200, config)
    }

    pub fn sized(width: i32, height: i32, config: &str) -> Self {
        let mut harness = Harness::new(width, height, config, false).unwrap();
        let control = Rc::new(RefCell::new(connect_control(&mut harness)));
        Self { harness: Rc::new(RefCell::new(harness)), control, size: (width, height) }
    }

    pub fn harness(&self) -> RefMut<'_, Harness> {
        self.harness.borrow_mut()
    }

    pub fn step(&self) {
        self.harness().step(false).unwrap();
    }

    /// Lets time pass.
    pub fn ms(&self, milliseconds: u64) {
        self.harness().advance(Duration::from_millis(milliseconds)).unwrap();
    }

    pub fn peer(&self) -> Peer {
        Peer { stream: connect_control(&mut self.harness()), world: self.clone() }
    }

    pub fn request(&self, request: Value) -> Value {
        let mut control = self.control.borrow_mut();
        writeln!(control.get_mut(), "{request}").unwrap();
        self.step();
        lines_of(&mut control).pop().expect("an answer")
    }

    /// As `upright msg`, but giving the whole response.
    pub fn try_msg(&self, words: &str) -> Value {
        let (command, argument) = words.split_once(' ').unwrap_or((words, ""));
        self.request(json!({ "command": command, "argument": argument }))
    }

    #[track_caller]
    pub fn msg(&self, words: &str) -> Value {
        let response = self.try_msg(words);
        response.get("ok").unwrap_or_else(|| panic!("{words}: {response}")).clone()
    }

    pub fn status(&self, key: &str) -> Value {
        self.msg("status")[key].clone()
    }

    pub fn last_turn(&self) -> Value {
        self.msg("history").as_array().unwrap().last().unwrap().clone()
    }

    /// The announced transform, in quarter turns.
    pub fn quarters(&self) -> usize {
        let transform = self.status("transform");
        TRANSFORMS.iter().position(|name| transform == *name).unwrap()
    }

    /// Holds the device turned clockwise by `degrees`.
    pub fn hold(&self, degrees: f64) {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        let reading = json!({ "x": 9.81 * sine, "y": -9.81 * cosine, "z": 0.0 });
        assert_eq!(
            self.request(json!({ "command": "set-sensor", "reading": reading })),
            json!({ "ok": null })
        );
    }

    /// Holds the device in a pose for long enough that the judge has decided.
    pub fn pose(&self, degrees: f64) {
        self.hold(degrees);
        self.ms(900);
    }

    /// Turns by hand, with these surfaces redrawing at once, and waits for the end.
    pub fn turn(&self, quarters: usize, prompt: &[&Surface]) {
        self.msg(&format!("rotate {}", TRANSFORMS[quarters]));
        self.finish(prompt);
    }

    /// Lets these surfaces answer their configures, and any animation end.
    pub fn finish(&self, prompt: &[&Surface]) {
        prompt.iter().for_each(|surface| surface.answer());
        self.ms(500);
    }

    /// The glass, in the panel's own orientation.
    pub fn panel(&self) -> Picture {
        self.output("HEADLESS-1")
    }

    pub fn output(&self, name: &str) -> Picture {
        let pixels = self.harness().pixels(name).unwrap();
        Picture::from_xrgb(pixels.width, pixels.height, &pixels.bytes)
    }

    /// Lets every motion but a turn's end, and a frame pass.
    pub fn rest(&self) {
        while self.harness().is_moving() {
            self.ms(17);
        }
        self.ms(17);
    }

    /// The next frame, as someone holding the device upright sees it.
    pub fn next_frame(&self) -> Picture {
        self.ms(17);
        self.panel().turned(self.quarters())
    }

    /// The same, once nothing is on its way.
    pub fn seen(&self) -> Picture {
        self.rest();
        self.panel().turned(self.quarters())
    }

    /// The glass at every frame of the next `milliseconds`.
    pub fn film(&self, milliseconds: u64) -> Vec<Picture> {
        let next_frame = |_| {
            self.ms(16);
            self.panel()
        };
        (0..milliseconds / 16).map(next_frame).collect()
    }

    pub fn input(&self, event: Event) {
        self.harness().input(event);
    }

    pub fn fold(&self, tablet_mode: bool) {
        self.input(Event::Switches {
            tablet_mode: Some(tablet_mode),
            lid_open: None,
            docked: false,
        });
    }

    pub fn is_lit(&self) -> bool {
        self.status("outputs")[0]["powered"] == true
    }

    pub fn inputs(&self, events: &[Event]) {
        events.iter().for_each(|event| self.input(*event));
    }

    /// Where a point of the upright picture is on the panel.
    pub fn on_panel(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let (width, height) = (f64::from(self.size.0), f64::from(self.size.1));
        [(x, y), (y, height - x), (width - x, height - y), (width - y, x)][self.quarters()]
    }

    pub fn touch(&self, slot: u32, at: (f64, f64)) {
        let (x, y) = self.on_panel(at);
        self.input(Event::TouchDown(slot, x, y));
    }

    /// Moves a finger in ten steps.
    pub fn slide(&self, slot: u32, from: (f64, f64), to: (f64, f64), milliseconds: u64) {
        for step in 1..=10 {
            let part = f64::from(step) / 10.0;
            let (x, y) =
                self.on_panel((from.0 + (to.0 - from.0) * part, from.1 + (to.1 - from.1) * part));
            self.ms(milliseconds / 10);
            self.input(Event::TouchMotion(slot, x, y));
        }
    }

    pub fn tap(&self, at: (f64, f64)) {
        self.touch(0, at);
        self.input(Event::TouchUp(0));
    }

    pub fn swipe(&self, from: (f64, f64), to: (f64, f64), milliseconds: u64) {
        self.touch(0, from);
        self.slide(0, from, to, milliseconds);
        self.input(Event::TouchUp(0));
    }

    /// Turns a wheel downwards, with the pointer at a point of the panel.
    pub fn wheel(&self, (x, y): (f64, f64), notches: f64) {
        self.input(Event::PointerAt(x, y));
        let remote = self.client();
        let manager: zwlr_virtual_pointer_manager_v1::ZwlrVirtualPointerManagerV1 = remote.global();
        let mouse = manager.create_virtual_pointer(None, &remote.q, ());
        mouse.axis(0, wl_pointer::Axis::VerticalScroll, 15.0 * notches);
        mouse.frame();
        remote.sync();
    }

    /// Presses evdev keys in order, and releases them.
    pub fn keys(&self, codes: &[u32]) {
        codes.iter().for_each(|code| self.input(Event::Key(*code, true)));
        codes.iter().rev().for_each(|code| self.input(Event::Key(*code, false)));
    }

    pub fn client(&self) -> Client {
        let (stream, _) = self.harness().connect().unwrap();
        Client::new(self, stream)
    }

    /// A new client with one mapped window that shows the card.
    pub fn app(&self, app_id: &str) -> Surface {
        self.client().window(app_id).mapped()
    }

    pub fn plain_app(&self, app_id: &str, colour: Rgb) -> Surface {
        self.client().window(app_id).coloured(colour).mapped()
    }

    /// A bar 20 high along the top.
    pub fn bar(&self, colour: Rgb) -> Surface {
        let bar = self.client().layer(
            Layer::Top,
            "bar",
            Anchor::Top | Anchor::Left | Anchor::Right,
            (0, 20),
            20,
        );
        bar.coloured(colour).mapped()
    }

    pub fn window(&self, app_id: &str) -> Value {
        let windows = self.msg("windows");
        windows
            .as_array()
            .unwrap()
            .iter()
            .find(|window| window["app_id"] == app_id)
            .unwrap()
            .clone()
    }

    /// Where a window is: x, y, width and height.
    pub fn frame(&self, app_id: &str) -> [i64; 4] {
        let window = self.window(app_id);
        ["x", "y", "width", "height"].map(|key| window[key].as_i64().unwrap())
    }
}
