//! The desktop's text size and colour scheme, from the settings portal.

use super::{News, Reporter};
use crate::bus::proxies::{Service, Settings, SettingsPortalProxy, subscribe};
use crate::bus::{self, Cue, SESSION};
use crate::session::announce;
use crate::util::{helper, thread};
use futures_lite::{FutureExt, StreamExt};
use std::cell::Cell;
use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};
use zbus::Connection;
use zbus::fdo::DBusProxy;
use zbus::zvariant::Value;

/// A namespace and a key.
type Key = (&'static str, &'static str);

const COLOUR_SCHEME: Key = ("org.freedesktop.appearance", "color-scheme");
const TEXT_SCALE: Key = ("org.gnome.desktop.interface", "text-scaling-factor");

#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Appearance {
    text_scale: Option<f64>,
    prefers_light: Option<bool>,
}

impl Appearance {
    fn of(settings: &Settings) -> Self {
        let value = |(namespace, key): Key| Some(&**settings.get(namespace)?.get(key)?);
        let text_scale = match value(TEXT_SCALE) {
            Some(&Value::F64(scale)) if scale.is_finite() && scale > 0.0 => Some(scale),
            _ => None,
        };
        let prefers_light = match value(COLOUR_SCHEME) {
            Some(Value::U32(1)) => Some(false),
            Some(Value::U32(2)) => Some(true),
            _ => None,
        };
        Self { text_scale, prefers_light }
    }
}

pub(super) fn follow(reporter: Reporter) {
    bus::spawn(async move || {
        let told = Cell::new(None);
        let tell = |appearance: Appearance| {
            if told.replace(Some(appearance)) != Some(appearance) {
                let Appearance { text_scale, prefers_light } = appearance;
                reporter.tell(News::Appearance { text_scale, prefers_light });
            }
        };
        let lost = |loss| {
            tracing::debug!("no settings portal: {loss}");
            // The user's choice outlives the portal, so the screen need not flash when it restarts.
            tell(told.get().unwrap_or_default());
        };
        let serve = async |bus: &Connection| serve(bus, tell).await;
        SESSION.follow(SettingsPortalProxy::bus_name(), serve, lost).await;
    });
}

/// Passes a choice on to the apps, where the desktop's settings are GNOME's, as its portal's are.
pub fn tell_desktop(key: &'static str, value: String) {
    static PENDING: Mutex<VecDeque<(&str, String)>> = Mutex::new(VecDeque::new());
    static TURN: Mutex<()> = Mutex::new(());
    let pending = || PENDING.lock().unwrap_or_else(PoisonError::into_inner);
    pending().push_back((key, value));
    thread::spawn_or_warn("errand", move || {
        // Whichever thread runs first, the last choice is the last to be told.
        let _turn = TURN.lock();
        let Some((key, value)) = pending().pop_front() else { return };
        if let Err(error) = helper::output_of(&["gsettings", "set", TEXT_SCALE.0, key, &value]) {
            tracing::debug!("apps are not told of the {key}: {error:#}");
        }
    });
}

async fn serve(bus: &Connection, tell: impl Fn(Appearance)) -> zbus::Result<()> {
    let portal = SettingsPortalProxy::on(bus).await?;
    if std::env::var_os(announce::MARK).is_none() {
        // A call would start it with no display, and it would lack its dialogs for the whole login.
        // So this fails until something else has started it.
        DBusProxy::new(bus).await?.get_name_owner(portal.inner().destination().clone()).await?;
    }
    // The bus passes on only these two, so no other setting wakes us.
    let changes_of = async |(namespace, key): Key| {
        subscribe(portal.receive_setting_changed_with_args(&[(0, namespace), (1, key)])).await
    };
    let changes = changes_of(COLOUR_SCHEME).await?.or(changes_of(TEXT_SCALE).await?);
    let stale = Cue::default();
    let listen = async {
        changes.for_each(|_| stale.give()).await;
        Ok(())
    };
    let read = async {
        loop {
            tell(Appearance::of(&portal.read_all(&[COLOUR_SCHEME.0, TEXT_SCALE.0]).await?));
            stale.take().await;
        }
    };
    listen.or(read).await
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read((namespace, key): Key, value: impl Into<Value<'static>>) -> Appearance {
        let keys = [(key.to_owned(), value.into().try_into().unwrap())];
        Appearance::of(&[(namespace.to_owned(), keys.into())].into())
    }

    #[test]
    fn a_value_that_makes_no_sense_is_no_preference() {
        let schemes = [0u32, 1, 2, 3].map(|scheme| read(COLOUR_SCHEME, scheme).prefers_light);
        assert_eq!(schemes, [None, Some(false), Some(true), None]);
        let scales = [1.5, 0.0, -1.0, f64::NAN, f64::INFINITY];
        let scales = scales.map(|scale| read(TEXT_SCALE, scale).text_scale);
        assert_eq!(scales, [Some(1.5), None, None, None, None]);
        assert_eq!(
            [read(COLOUR_SCHEME, "dark"), read(TEXT_SCALE, 2u32)],
            [Appearance::default(); 2]
        );
    }
}
