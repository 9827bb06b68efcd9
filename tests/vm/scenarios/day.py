"""One day of an ordinary user's, under logind, with the GPU driver and the packaged files."""

import re

from rig import gears
from rig.login import PASSWORD, Login
from rig.picture import Picture
from rig.tablet import Tablet

from .panel import until_planes
from .session import KEY_POWER

CONFIG = """
[session]
# Other people's programs. passwords.py has our own.
on-screen-keyboard = "wvkbd-mobintl"
locker = "swaylock --color 161920 --indicator-idle-visible"
[keyboard]
# Or one slow frame between press and release types a row of letters.
repeat-rate = 0
"""
INHIBITORS = "handle-power-key block", "sleep delay"
LOCKER = (0x16, 0x19, 0x20)
# Where every layout of wvkbd has these keys, as shares of the upright picture.
KEYS = {" ": (0.5, 0.98), "\n": (0.95, 0.98)}


def start_app(login: Login, name: str, command: str) -> int:
    """It gets a scope of its own, the usual limit on descriptors, and the GPU."""
    tablet = login.tablet
    tablet.ask("run", f"{command} >{tablet.home}/{name}.log 2>&1")
    pid = tablet.until(name, lambda: login.processes(name))[0]
    assert re.fullmatch(r"app-upright-.*\.scope", login.unit_of(pid)), login.unit_of(pid)
    assert re.search(r"open files +1024 ", tablet.call("read", f"/proc/{pid}/limits"))
    tablet.until(f"{name} to use the GPU", lambda: gears.uses_gpu(tablet, pid))
    return pid


def until_lock_screen(login: Login, transform: str, name: str) -> None:
    """With the keyboard up at the bottom, and never an app."""
    tablet = login.tablet

    def is_right(picture: Picture) -> bool:
        assert not gears.middle_of_gear(picture, gears.RED), "an app shows"
        tablet.tap(tablet.at(transform, 0.5, 0.15))  # or on a slow host it goes dark meanwhile
        spots = (tablet.at(transform, 0.03, y) for y in (0.3, 0.99))
        return [picture.has(LOCKER, spot) for spot in spots] == [True, False]

    tablet.until_shown(name, is_right)
    tablet.until_status(session_locked=True, keyboard=True, transform=transform, phase="idle")
    login.until_hint("LockedHint", True)


def unlock_by_touch(login: Login, transform: str) -> None:
    for key in PASSWORD + "\n":
        login.tablet.tap(login.tablet.at(transform, *KEYS[key]))
        login.tablet.ask("status")
    login.tablet.until_status(session_locked=False)
    login.until_hint("LockedHint", False)


def visit_another_terminal(login: Login) -> None:
    """The power key is not ours there."""
    login.tablet.call("switch_vt", 2)
    login.until_inhibitors("sleep delay")
    login.tablet.call("switch_vt", 1)
    login.until_inhibitors(*INHIBITORS)


def turn_two_apps(login: Login) -> None:
    tablet = login.tablet
    native = start_app(login, "es2gears_waylan", "es2gears_wayland")
    gears.until_upright(tablet, "normal", "wayland")
    tablet.hold("90")
    gears.until_upright(tablet, "90", "wayland")
    # As oomd would. The session outlives it.
    login.systemctl(f"kill --signal=KILL '{login.unit_of(native)}'")
    tablet.until("the window to close", lambda: not tablet.ask("windows"))

    start_app(login, "glxgears", "glxgears")
    gears.until_upright(tablet, "90", "x11")
    tablet.hold("normal")
    gears.until_upright(tablet, "normal", "x11")


def switch_off_and_on(login: Login) -> None:
    tablet = login.tablet
    tablet.press(KEY_POWER)
    until_planes(tablet)
    login.until_hint("LockedHint", True)
    tablet.press(KEY_POWER)
    tablet.until("the panel to light", lambda: tablet.ask("status")["outputs"][0]["powered"])


def press_the_power_key(login: Login) -> None:
    tablet = login.tablet
    switch_off_and_on(login)
    until_lock_screen(login, "normal", "power-key")
    unlock_by_touch(login, "normal")
    gears.until_upright(tablet, "normal", "unlocked")


def sleep_under_the_lid(login: Login) -> None:
    """It is turned and opened in its sleep, and woken with the power key."""
    tablet = login.tablet
    presses: list[object] = ["keyboard", [(1, KEY_POWER, 1), (1, KEY_POWER, 0)]]
    tablet.while_asleep("90", ("set_switch", ["switches", "lid", False]), ("emit", presses))
    tablet.switch("lid", True)
    tablet.until("a sleep", lambda: tablet.call("time_asleep") > 1)
    tablet.until_logged("woke after")
    tablet.until_status(transform="90", session_locked=True)
    assert tablet.ask("status")["outputs"][0]["powered"], "the waking press switched it off"
    until_lock_screen(login, "90", "woken")
    login.until_inhibitors(*INHIBITORS)
    unlock_by_touch(login, "90")
    gears.until_upright(tablet, "90", "woken")


def leave_it_alone(login: Login) -> None:
    tablet = login.tablet
    login.configure(CONFIG + "[idle]\ndim-seconds = 5")
    login.until_hint("IdleHint", True)
    login.configure(CONFIG)
    tablet.tap(tablet.at("90", 0.5, 0.5))
    login.until_hint("IdleHint", False)

    login.shell(f"loginctl lock-session {login.session}")
    tablet.until_status(session_locked=True)
    login.until_hint("LockedHint", True)
    (locker,) = tablet.until("one locker", lambda: login.processes("swaylock")[:1])
    login.shell(f"kill -9 {locker}")
    tablet.until("another locker", lambda: set(login.processes("swaylock")) - {locker})
    until_lock_screen(login, "90", "locker-restarted")
    unlock_by_touch(login, "90")


def a_day_under_logind(tablet: Tablet) -> None:
    tablet.unplug("keyboard")
    tablet.plug("keyboard", "keyboard")  # built in, so only its power key works
    try:
        login = Login(tablet, CONFIG)
        tablet.until("the desktop", lambda: login.is_active("graphical-session.target"))
        tablet.until_logged("drawing with renderD")
        assert login.unit_of(login.compositor) == "upright.service"
        login.until_inhibitors(*INHIBITORS)

        visit_another_terminal(login)
        turn_two_apps(login)
        press_the_power_key(login)
        sleep_under_the_lid(login)
        leave_it_alone(login)

        assert login.processes("wvkbd-mobintl") and login.processes("glxgears")
        tablet.ask("quit")
        programs = "upright", "wvkbd-mobintl", "glxgears", "Xwayland", "swaylock"
        tablet.until("its programs to end", lambda: not any(map(login.processes, programs)))
        tablet.until("the login to end", lambda: not login.sessions())
        login.until_inhibitors()
        tablet.check_log()
    finally:
        journal = "journalctl -b -o short-monotonic | grep -v 'vblank timer overrun'"
        tablet.call("shell", f"{journal} >{tablet.home}/journal.log")


def after_an_earlier_login(tablet: Tablet) -> None:
    """logind takes that one for the display session, to which a user service would belong."""
    login = Login(tablet, CONFIG, after_another=True)
    display = login.shell("loginctl show-user tester --value -p Display").strip()
    assert {display} == set(login.sessions()) - {login.session}, (display, login.sessions())
    login.until_inhibitors(*INHIBITORS)
    assert login.unit_of(login.compositor) == f"session-{login.session}.scope"

    switch_off_and_on(login)
    visit_another_terminal(login)
    tablet.check_log()
