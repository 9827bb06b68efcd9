//! Squeekboard shows itself only if a GNOME setting is on, and takes orders only over D-Bus.

use futures_lite::future::block_on;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;
use zbus::blocking::{Connection, fdo::DBusProxy};

const NAME: &str = "sm.puri.OSK0";
/// It takes its bus name a while after it has become the input method.
const ATTEMPTS: u32 = 30;
const BETWEEN_ATTEMPTS: Duration = Duration::from_millis(100);
/// Hearing of a new text field makes it forget our order, so that news must reach it first.
const HEAD_START: Duration = Duration::from_millis(60);

/// The processes of the clients that can type, and whether it should show.
type Order = (Vec<i32>, bool);

#[derive(Debug, Default)]
pub struct Squeekboard(Option<Sender<Order>>);

impl Squeekboard {
    /// Does nothing unless one of `typists` is the process that has squeekboard's bus name.
    pub fn set_visible(&mut self, typists: Vec<i32>, visible: bool) {
        let orders = self.0.get_or_insert_with(|| {
            let (sender, receiver) = channel();
            let _ = std::thread::Builder::new().name("keyboard".into()).spawn(|| serve(receiver));
            sender
        });
        let _ = orders.send((typists, visible));
    }
}

fn serve(orders: Receiver<Order>) {
    let Ok(bus) = block_on(crate::util::bus::session()).map(Connection::from) else {
        return tracing::debug!("there is no session bus to reach squeekboard on");
    };
    while let Ok(mut order) = orders.recv() {
        std::thread::sleep(HEAD_START);
        for _ in 0..ATTEMPTS {
            order = orders.try_iter().last().unwrap_or(order);
            match send(&bus, &order) {
                Ok(()) => break,
                Err(_) => order = orders.recv_timeout(BETWEEN_ATTEMPTS).unwrap_or(order),
            }
        }
    }
}

fn send(bus: &Connection, (typists, visible): &Order) -> zbus::Result<()> {
    let owner = DBusProxy::new(bus)?.get_connection_unix_process_id(NAME.try_into()?)?;
    if typists.contains(&owner.cast_signed()) {
        bus.call_method(Some(NAME), "/sm/puri/OSK0", Some(NAME), "SetVisible", visible)?;
    }
    Ok(())
}
