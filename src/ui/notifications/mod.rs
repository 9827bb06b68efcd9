//! Notifications: the server, what it keeps, and what the user can do with them.

mod banners;
mod inbox;
mod request;
mod server;
#[cfg(test)]
mod tests;

pub use inbox::{Emblem, Notification};
pub use server::Server;

use super::Ui;
use super::screens::controls::Page;
use super::wayland::{Errand, Role};
use crate::artwork::icons::Photo;
use crate::artwork::{Artwork, Lookup};
use crate::ipc::status::Glance;
use inbox::{Audience, Inbox, Reason};
use request::IMAGE_SIDE;
use serde_json::json;
use std::time::Duration;

impl Ui {
    pub fn refresh_notifications(&mut self, now: Duration) {
        let (audience, facts) = (self.audience(), &mut self.facts);
        (facts.notifications, facts.banner) = self.notifications.with_inbox(|inbox| {
            inbox.advance(audience, now, &mut self.wakeup);
            decode_pictures(inbox, &mut self.decoding, &self.artwork);
            (inbox.list(), inbox.banner().filter(|_| audience != Audience::ReadingTheList))
        });
        facts.serves_notifications = self.notifications.has_name();
        let glance =
            Glance { notifications: facts.notifications.len() as u32, track: facts.track.clone() };
        if glance != self.glance {
            self.compositor.send(json!({ "command": "set-glance", "glance": glance }));
            self.glance = glance;
        }
    }

    fn audience(&self) -> Audience {
        let status = &self.facts.status;
        let is_dark = !status.outputs.iter().any(|output| output.enabled && output.powered);
        let is_film =
            self.wayland.windows.is_fullscreen_in_use() && !self.is_home_raised && !status.overview;
        if status.session_locked || is_dark {
            Audience::Undisturbed
        } else if self.controls.as_ref().is_some_and(|controls| controls.page == Page::Main) {
            Audience::ReadingTheList
        } else if self.client.views.get(&Role::Banner).is_some_and(|view| view.is_touched()) {
            Audience::Holding
        } else if self.facts.settings.do_not_disturb || is_film {
            Audience::Undisturbed
        } else {
            Audience::Present
        }
    }

    /// One that leads nowhere opens the list, where all of it can be read.
    pub fn open_notification(&mut self, notification: &Notification) {
        let app = self.home.as_ref().and_then(|home| home.owner_of(&notification.app));
        let app = app.filter(|app| app.is_listed).map(|app| app.id.clone());
        match app {
            _ if notification.has_default_action => {
                self.act_on_notification(notification.id, "default");
                // Many apps do nothing with the token.
                if let Some(app) = app.filter(|app| !self.raise_app(app)) {
                    self.services.check_sender(notification.connection.clone(), app);
                }
            }
            Some(app) => {
                self.dismiss_notification(notification.id);
                self.open_app(&app);
            }
            None => {
                self.facts.unfolded = Some(notification.id);
                return self.open_controls(self.client.output_of(Role::Banner));
            }
        }
        self.close_controls();
    }

    pub fn act_on_notification(&mut self, id: u32, action: &str) {
        self.ask_for_token(Errand::Invoke(id, action.into()));
    }

    pub fn invoke_action(&mut self, id: u32, action: &str, token: String) {
        self.notifications.with_inbox(|inbox| inbox.invoke(id, action, token));
    }

    pub fn dismiss_notification(&mut self, id: u32) {
        self.notifications.with_inbox(|inbox| inbox.close(id, Reason::Dismissed));
    }

    /// Those that the user has been shown, and none that has come since.
    pub fn clear_notifications(&mut self) {
        self.close_controls();
        for notification in self.facts.notifications.clone() {
            self.dismiss_notification(notification.id);
        }
    }
}

/// At once, since a sender may remove its file, and one at a time, so that a flood leaves no queue.
fn decode_pictures(inbox: &mut Inbox, decoding: &mut Option<Photo>, artwork: &Artwork) {
    let size = (IMAGE_SIDE as u16, IMAGE_SIDE as u16);
    let next =
        |inbox: &Inbox| inbox.next_file().map(|(edition, path)| Photo { path, size, edition });
    while let Some(photo) = decoding.take().or_else(|| next(inbox)) {
        match artwork.photo(&photo) {
            Lookup::Pending => return *decoding = Some(photo),
            done => inbox.set_picture(photo.edition, done.ready()),
        }
    }
}
