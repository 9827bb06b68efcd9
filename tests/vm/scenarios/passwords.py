"""Our own keyboard, lock screen and prompt, by touch, with real PAM, logind and polkitd."""

import math
import time

from rig.login import Login
from rig.tablet import Tablet

from .day import switch_off_and_on
from .walk import tap_upright, until_apps, until_still

CONFIG = """
[keyboard]
# Or one slow frame between press and release types a row of letters.
repeat-rate = 0
"""
PASSWORD = "quiz"
KEY = (0x39, 0x40, 0x56)
WARNING = (0xFF, 0xD2, 0xCC)
# The row of each key, and its middle in tenths of the keyboard's width.
KEYS = {
    letter: (row, first + column)
    for row, (letters, first) in enumerate([("qwertyuiop", 0.5), ("asdfghjkl", 1), ("zxcvbnm", 2)])
    for column, letter in enumerate(letters)
} | {" ": (3, 5.5), "\n": (3, 9.2)}


def type_text(tablet: Tablet, transform: str, name: str, text: str) -> None:
    tablet.until_status(transform=transform, phase="idle")
    until_still(tablet, name, lambda picture: picture.share(KEY) > 0.1)
    width, height = tablet.size if transform == "normal" else tablet.size[::-1]
    row_height = math.floor(min(max(min(height * 0.081, width * 0.14), 36), 72))
    for row, column in map(KEYS.__getitem__, text):
        x, y = 4 + (width - 8) * column / 10, height - 4 - row_height * (3.5 - row)
        tap_upright(tablet, transform, x, y)
        time.sleep(0.2)


def wake_and_unlock(login: Login) -> None:
    tablet = login.tablet
    switch_off_and_on(login)
    type_text(tablet, "normal", "lock-screen", "wrong\n")

    def says_so() -> bool:
        tablet.tap(tablet.at("normal", 0.05, 0.3))  # or on a slow host it goes dark meanwhile
        return bytes(WARNING) in tablet.machine.screenshot("Virtual-1").pixels

    tablet.until("word of the wrong password", says_so)
    tablet.until_shown("wrong-password", lambda picture: bytes(WARNING) in picture.pixels)
    assert "pam_unix(upright:auth): authentication failure" in login.shell("journalctl -b")
    assert tablet.ask("status")["session_locked"]
    tablet.hold("90")
    type_text(tablet, "90", "lock-screen-turned", PASSWORD + "\n")
    tablet.until_status(session_locked=False)
    login.until_hint("LockedHint", False)


def until_owner(login: Login, name: str, owner: str) -> None:
    command = f"stat -c %U {name} 2>&1 || true"
    login.tablet.until(f"{owner}'s file {name}", lambda: login.shell(command).strip() == owner)


def use_a_terminal(login: Login) -> None:
    tablet = login.tablet
    tablet.hold("normal")
    tablet.until_status(transform="normal", phase="idle")
    until_still(tablet, "home", lambda picture: picture.share(KEY) < 0.1)
    tap_upright(tablet, "normal", 400, 90)  # the search field
    type_text(tablet, "normal", "search", "foot\n")
    until_apps(tablet, "foot")
    tablet.until_status(keyboard=True, text_field="terminal")
    type_text(tablet, "normal", "terminal-wide", "touch wide\n")
    until_owner(login, f"{tablet.home}/wide", "tester")
    tablet.hold("90")
    type_text(tablet, "90", "terminal-tall", "touch tall\n")
    until_owner(login, f"{tablet.home}/tall", "tester")


def answer_pkexec(login: Login) -> None:
    tablet = login.tablet
    type_text(tablet, "90", "before-pkexec", "pkexec touch granted\n")
    tablet.until_status(keyboard=True, text_field="password")
    type_text(tablet, "90", "prompt", PASSWORD + "\n")
    until_owner(login, "/root/granted", "root")
    tablet.until_status(text_field="terminal")
    until_still(tablet, "granted", lambda picture: picture.share(KEY) > 0.1)


def passwords_by_touch_alone(tablet: Tablet) -> None:
    # The guest's own view of the host's programs.
    tablet.call("shell", "cd /usr/bin; rm -f swaylock gtklock waylock wvkbd* squeekboard")
    tablet.unplug("keyboard")
    tablet.plug("keyboard", "keyboard")  # built in, so only its power key works
    tablet.call("shell", "usermod -aG sudo tester")
    try:
        login = Login(tablet, CONFIG, password=PASSWORD)
        tablet.until("the desktop", lambda: login.is_active("graphical-session.target"))
        login.until_inhibitors("handle-power-key block", "sleep delay")
        wake_and_unlock(login)
        use_a_terminal(login)
        answer_pkexec(login)
        tablet.check_log()
    finally:
        tablet.call("shell", f"journalctl -b -o short-monotonic >{tablet.home}/journal.log")
