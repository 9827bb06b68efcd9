//! How soon the lock screen is on the glass, and a key shows as pressed.

use crate::process::Compositor;
use crate::ui::{SIZE, start};
use crate::{median, report, report_ratio};
use anyhow::{Result, ensure};
use std::fs::File;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};
use test_client::Connection;
use test_client::protocols::*;
use zwlr_screencopy_frame_v1::{Event, ZwlrScreencopyFrameV1 as Frame};

const PROGRAM: &str = env!("CARGO_BIN_EXE_upright");
const RUNS: usize = 21;
/// As BGR.
const KEY: [u8; 3] = [0x56, 0x40, 0x39];
const PRESSED_KEY: [u8; 3] = [0xd8, 0x72, 0x2f];
const LEFT_BUTTON: u32 = 0x110;
/// Inside the key `e`, beside its letter, on both keyboards.
const SPOT: (i32, i32) = (310, 570);

struct Camera {
    client: Connection,
    manager: zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1,
    output: wl_output::WlOutput,
    buffer: wl_buffer::WlBuffer,
    memory: File,
}

impl Camera {
    fn new(compositor: &Compositor) -> Result<Self> {
        let socket = UnixStream::connect(compositor.folder.path().join("wayland-1"))?;
        let client = Connection::new(socket)?;
        std::thread::sleep(Duration::from_millis(300));
        client.read(Some(Duration::from_secs(1)))?;
        let (buffer, memory) = client.shm_buffer(SIZE, &vec![0; (SIZE.0 * SIZE.1 * 4) as usize])?;
        Ok(Self { manager: client.global()?, output: client.global()?, client, buffer, memory })
    }

    fn wait_for_event(&self, frame: &Frame, is_it: fn(&Event) -> bool) -> Result<()> {
        let started = Instant::now();
        while !self.client.received(frame).iter().any(is_it) {
            ensure!(started.elapsed().as_secs() < 10, "the picture does not change");
            self.client.read(Some(Duration::from_millis(100)))?;
        }
        Ok(())
    }

    /// Asks for the next frame that differs.
    fn arm(&self) -> Result<Frame> {
        let frame = self.manager.capture_output(0, &self.output, &self.client.q, ());
        self.wait_for_event(&frame, |event| matches!(event, Event::Buffer { .. }))?;
        frame.copy_with_damage(&self.buffer);
        self.client.read(Some(Duration::ZERO))?;
        Ok(frame)
    }

    /// Returns how many frames it took for the spot to have this colour, `frame` being the first.
    fn wait_for(&self, colour: [u8; 3], frame: Frame) -> Result<usize> {
        self.wait_for_event(&frame, |event| matches!(event, Event::Ready { .. }))?;
        frame.destroy();
        let mut seen = [0; 3];
        self.memory.read_exact_at(&mut seen, (4 * (SPOT.1 * SIZE.0 + SPOT.0)) as u64)?;
        Ok(if seen == colour { 1 } else { 1 + self.wait_for(colour, self.arm()?)? })
    }
}

/// Milliseconds from starting a locker to the first frame with its picture.
fn time_to_lock(locker: &[&str]) -> Result<f64> {
    let config = "rotation.animation-scale = 0\nsession.locker = ''";
    let compositor = Compositor::upright(SIZE, config, "none", &[])?;
    let services = compositor.folder.path().join("pam.d");
    std::fs::create_dir(&services)?;
    for service in ["upright", "swaylock"] {
        // It asks for a password, whatever the state of this user's own.
        let stack = "auth required pam_exec.so expose_authtok /bin/false\n";
        std::fs::write(services.join(service), stack)?;
    }
    let services = format!("PAM_WRAPPER_SERVICE_DIR={}", services.display());
    let wrapper = ["env", "LD_PRELOAD=libpam_wrapper.so", "PAM_WRAPPER=1", &services];
    let camera = Camera::new(&compositor)?;
    // The first capture is answered at once. The second causes a frame, whose period must pass.
    camera.wait_for_event(&camera.arm()?, |event| matches!(event, Event::Ready { .. }))?;
    let frame = camera.arm()?;
    std::thread::sleep(Duration::from_millis(100));
    let (started, _locker) = (Instant::now(), start(&compositor, &[&wrapper, locker].concat())?);
    camera.wait_for(KEY, frame)?;
    Ok(started.elapsed().as_secs_f64() * 1000.0)
}

fn measure_key() -> Result<()> {
    let compositor = Compositor::upright(SIZE, "session.ui = 'always'", "none", &[])?;
    std::thread::sleep(Duration::from_secs(2));
    let _asking = start(&compositor, &[PROGRAM, "msg", "keyboard", "show"])?;
    std::thread::sleep(Duration::from_secs(2));
    let camera = Camera::new(&compositor)?;
    let manager: zwlr_virtual_pointer_manager_v1::ZwlrVirtualPointerManagerV1 =
        camera.client.global()?;
    let pointer = manager.create_virtual_pointer(None, &camera.client.q, ());
    pointer.motion_absolute(0, SPOT.0 as u32 + 20, SPOT.1 as u32, SIZE.0 as u32, SIZE.1 as u32);
    pointer.frame();
    let (mut times, mut most_frames) = (Vec::new(), 0);
    for run in 0..41 {
        // The home's search field takes the last letter.
        camera.client.read(Some(Duration::ZERO))?;
        std::thread::sleep(Duration::from_millis(300));
        camera.wait_for(KEY, camera.arm()?)?;
        // Early, since asking for a capture is itself a cause to draw.
        let frame = camera.arm()?;
        // At every phase of the display's period.
        std::thread::sleep(Duration::from_millis(100 + run % 17));
        let started = Instant::now();
        pointer.button(0, LEFT_BUTTON, wl_pointer::ButtonState::Pressed);
        pointer.frame();
        most_frames = most_frames.max(camera.wait_for(PRESSED_KEY, frame)?);
        times.push(started.elapsed().as_secs_f64() * 1000.0);
        pointer.button(0, LEFT_BUTTON, wl_pointer::ButtonState::Released);
        pointer.frame();
    }
    let time = median(times);
    let detail = format!("at most 1: {time:.1} ms, and never later than frame {most_frames}");
    let periods = time * 60.0 / 1000.0;
    let is_met = periods <= 1.0 && most_frames == 1;
    report("a key shown as pressed, in 60 Hz periods", format!("{periods:.2}"), is_met, detail);
    Ok(())
}

pub fn measure() -> Result<()> {
    let (mut ours, mut swaylocks) = (Vec::new(), Vec::new());
    for _ in 0..RUNS {
        ours.push(time_to_lock(&[PROGRAM, "lock"])?);
        swaylocks.push(time_to_lock(&["swaylock", "--color", "394056"])?);
    }
    report_ratio("the lock screen drawn, against swaylock", median(ours), median(swaylocks), 1.5);
    measure_key()
}
