//! The library that wlcs, the Wayland conformance suite, loads: the real compositor on a thread.

use std::collections::HashMap;
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;
use upright::harness::{Event, Harness, Ping};
use wayland_server::Client;
use wayland_sys::client::{wayland_client_handle, wl_display, wl_proxy};
use wayland_sys::common::{wl_fixed_t, wl_fixed_to_double};
use wlcs::ffi_display_server_api::{
    WlcsExtensionDescriptor, WlcsIntegrationDescriptor, WlcsServerIntegration,
};
use wlcs::ffi_wrappers::wlcs_server;
use wlcs::{Wlcs, extension_list, wlcs_server_integration};

/// The suite puts windows where it likes, and drags from anywhere.
const CONFIG: &str = "gestures.edge-width = 0\n[[window-rule]]\nfloating = true";

static EXTENSIONS: &[WlcsExtensionDescriptor] = extension_list!(
    ("wl_compositor", 6),
    ("wl_subcompositor", 1),
    ("wl_shm", 1),
    ("wl_seat", 9),
    ("wl_output", 4),
    ("wl_data_device_manager", 3),
    ("xdg_wm_base", 6),
    ("zxdg_output_manager_v1", 3),
    ("zwlr_layer_shell_v1", 4),
    ("zwlr_foreign_toplevel_manager_v1", 2),
    ("zwlr_virtual_pointer_manager_v1", 2),
    ("zwp_primary_selection_device_manager_v1", 1),
    ("zwp_pointer_constraints_v1", 1),
    ("zwp_relative_pointer_manager_v1", 1),
    ("zwp_text_input_manager_v3", 1),
    ("zwp_input_method_manager_v2", 1),
);

wlcs_server_integration!(Server);

struct Inside {
    harness: Harness,
    /// By the descriptor of the suite's end.
    clients: HashMap<RawFd, Client>,
    running: bool,
}

type Job = Box<dyn FnOnce(&mut Inside) + Send>;

#[derive(Clone)]
struct Remote(Arc<(mpsc::Sender<Job>, Ping)>);

impl Remote {
    /// Runs `job` on the compositor's thread, after the requests already sent, and waits for it.
    fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut Inside) -> T + Send + 'static,
    ) -> Option<T> {
        let (answer, answered) = mpsc::channel();
        self.0
            .0
            .send(Box::new(move |inside| {
                let _ = answer.send(job(inside));
            }))
            .ok()?;
        self.0.1.ping();
        answered.recv().ok()
    }

    fn input(&self, event: Event) {
        self.run(move |inside| inside.harness.input(event));
    }
}

struct Server {
    running: Option<(Remote, JoinHandle<()>)>,
    descriptor: WlcsIntegrationDescriptor,
}

impl Server {
    fn remote(&self) -> &Remote {
        &self.running.as_ref().expect("the server was started").0
    }
}

impl Wlcs for Server {
    type Pointer = Remote;
    type Touch = Finger;

    fn new() -> Self {
        let (num_extensions, supported_extensions) = (EXTENSIONS.len(), EXTENSIONS.as_ptr());
        Self {
            running: None,
            descriptor: WlcsIntegrationDescriptor {
                version: 1,
                num_extensions,
                supported_extensions,
            },
        }
    }

    fn start(&mut self) {
        let ((jobs, inbox), (started, waker)) = (mpsc::channel::<Job>(), mpsc::channel());
        let thread = std::thread::spawn(move || {
            let harness = Harness::new(1280, 1024, CONFIG, true).expect("the compositor starts");
            started.send(harness.waker()).expect("the suite is waiting");
            let mut inside = Inside { harness, clients: HashMap::new(), running: true };
            while inside.running {
                inside.harness.step(true).expect("the loop runs");
                for job in inbox.try_iter() {
                    inside.harness.step(false).expect("the loop runs");
                    job(&mut inside);
                }
            }
        });
        self.running = Some((Remote(Arc::new((jobs, waker.recv().expect("it started")))), thread));
    }

    fn stop(&mut self) {
        if let Some((remote, thread)) = self.running.take() {
            remote.run(|inside| inside.running = false);
            thread.join().expect("the compositor did not panic");
        }
    }

    fn create_client_socket(&self) -> std::io::Result<OwnedFd> {
        let connected = self.remote().run(|inside| {
            let (stream, client) = inside.harness.connect().ok()?;
            inside.clients.insert(stream.as_raw_fd(), client);
            Some(stream.into())
        });
        connected.flatten().ok_or_else(|| std::io::Error::other("the client was refused"))
    }

    fn position_window_absolute(
        &self,
        display: *mut wl_display,
        surface: *mut wl_proxy,
        x: i32,
        y: i32,
    ) {
        let library = wayland_client_handle();
        // SAFETY: the suite passes its own live display and surface.
        let (socket, id) =
            unsafe { ((library.wl_display_get_fd)(display), (library.wl_proxy_get_id)(surface)) };
        self.remote()
            .run(move |inside| inside.harness.place(&inside.clients[&socket], id, x, y).is_ok());
    }

    fn create_pointer(&mut self) -> Option<Remote> {
        Some(self.remote().clone())
    }

    fn create_touch(&mut self) -> Option<Finger> {
        static SLOTS: AtomicU32 = AtomicU32::new(0);
        Some(Finger(self.remote().clone(), SLOTS.fetch_add(1, Ordering::Relaxed)))
    }

    fn get_descriptor(&self) -> &WlcsIntegrationDescriptor {
        &self.descriptor
    }
}

impl wlcs::Pointer for Remote {
    fn move_absolute(&mut self, x: wl_fixed_t, y: wl_fixed_t) {
        self.input(Event::PointerAt(wl_fixed_to_double(x), wl_fixed_to_double(y)));
    }

    fn move_relative(&mut self, dx: wl_fixed_t, dy: wl_fixed_t) {
        self.input(Event::PointerBy(wl_fixed_to_double(dx), wl_fixed_to_double(dy)));
    }

    fn button_up(&mut self, button: i32) {
        self.input(Event::Button(button as u32, false));
    }

    fn button_down(&mut self, button: i32) {
        self.input(Event::Button(button as u32, true));
    }
}

struct Finger(Remote, u32);

/// Whatever its header says, the suite gives touches in whole pixels.
impl wlcs::Touch for Finger {
    fn touch_down(&mut self, x: wl_fixed_t, y: wl_fixed_t) {
        self.0.input(Event::TouchDown(self.1, x.into(), y.into()));
    }

    fn touch_move(&mut self, x: wl_fixed_t, y: wl_fixed_t) {
        self.0.input(Event::TouchMotion(self.1, x.into(), y.into()));
    }

    fn touch_up(&mut self) {
        self.0.input(Event::TouchUp(self.1));
    }
}
