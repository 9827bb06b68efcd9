"""A GTK app that sends a notification, and says when its button is pressed."""

from importlib import import_module
from typing import Any

import_module("gi").require_version("Gtk", "3.0")
Gio, Gtk = (import_module(f"gi.repository.{name}") for name in ("Gio", "Gtk"))


def activate(app: Any) -> None:
    Gtk.ApplicationWindow(application=app).present()
    reply = Gio.SimpleAction(name="reply")
    reply.connect("activate", lambda *_: print("replied", flush=True))
    app.add_action(reply)
    notification = Gio.Notification.new("Lunch")
    notification.set_body("5 < 6 & more")
    notification.add_button("Reply", "app.reply")
    app.send_notification("lunch", notification)


APP = Gtk.Application(application_id="org.example.Notifier")
APP.connect("activate", activate)
APP.run()
