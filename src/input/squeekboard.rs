//! Squeekboard shows itself only if a GNOME setting is on, and takes orders only over D-Bus.

use crate::bus::proxies::{Service, SqueekboardProxy};
use crate::bus::{self, Latest, SESSION};
use async_io::Timer;
use std::time::Duration;
use zbus::Connection;
use zbus::fdo::DBusProxy;

/// Hearing of a new text field makes it forget our order, so that news must reach it first.
const HEAD_START: Duration = Duration::from_millis(60);

#[derive(Debug, Clone, Default)]
struct Order {
    /// The processes of the clients that can type.
    typists: Vec<i32>,
    visible: bool,
}

#[derive(Debug, Default)]
pub struct Squeekboard(Option<Latest<Order>>);

impl Squeekboard {
    /// Does nothing unless one of `typists` is the process that has squeekboard's bus name.
    pub fn set_visible(&mut self, typists: Vec<i32>, visible: bool) {
        self.0.get_or_insert_with(start).set(Order { typists, visible });
        SESSION.try_again();
    }
}

/// It takes its bus name a while after it has become the input method, and is told the order then.
fn start() -> Latest<Order> {
    let orders = Latest::default();
    let followed = orders.clone();
    bus::spawn(async move || {
        let serve = async |bus: &Connection| serve(bus, &followed).await;
        let lost = |loss| tracing::debug!("no squeekboard: {loss}");
        SESSION.follow(SqueekboardProxy::bus_name(), serve, lost).await;
    });
    orders
}

async fn serve(bus: &Connection, orders: &Latest<Order>) -> zbus::Result<()> {
    let keyboard = SqueekboardProxy::on(bus).await?;
    let name = keyboard.inner().destination().clone();
    let owner = DBusProxy::new(bus).await?.get_connection_unix_process_id(name).await?;
    loop {
        Timer::after(HEAD_START).await;
        let order = orders.get();
        if order.typists.contains(&owner.cast_signed()) {
            keyboard.set_visible(order.visible).await?;
        }
        orders.changed().await;
    }
}
