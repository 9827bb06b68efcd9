"""Input devices other than the panel's own, and udev's say about them."""

import time

from rig.app import QUARTERS, App
from rig.picture import Picture
from rig.tablet import EV_KEY, Tablet

EV_REL, REL_X, REL_WHEEL, BTN_LEFT, KEY_CAPSLOCK, LED_CAPSL = 2, 0, 8, 0x110, 58, 1
KEY_A, KEY_B, KEY_VOLUMEDOWN, KEY_VOLUMEUP = 30, 48, 114, 115
QUIRKS = "[Spared]\nMatchName=spared-*\nModelTabletModeNoSuspend=1\n"


def digitizers(tablet: Tablet) -> None:
    mirror = 'ATTRS{name}=="mirrored", ENV{LIBINPUT_CALIBRATION_MATRIX}="-1 0 1 0 1 0"\n'
    tablet.set_udev_rules(mirror)
    tablet.hold("90")
    tablet.start()
    app = App(tablet)
    app.until_upright("90")

    # The calibration and the turn each apply once.
    tablet.hot_plug("mirrored", "touchscreen")
    x, y = tablet.at("90", 0.3, 0.2)
    tablet.call("touch", "mirrored", 0, (tablet.size[0] - x, y))
    first = app.until_heard_at("touch-down", (0.3, 0.2))
    # Both devices call their finger 0.
    tablet.call("touch", "touchscreen", 0, tablet.at("90", 0.6, 0.7))
    second = app.until_heard_at("touch-down", (0.6, 0.7))
    assert first[2] != second[2], "two fingers have one id"
    tablet.unplug("mirrored")
    app.until_heard("touch-cancel")
    tablet.call("touch", "touchscreen", 0, None)
    app.check_tap("90", (0.8, 0.4))

    # A tablet on the desk does not turn, so its corners are those of the upright picture.
    tablet.hot_plug("desk", "drawing-tablet", usb=True)
    start, end = tablet.at("normal", 0.2, 0.3), tablet.at("normal", 0.7, 0.4)
    tablet.call("draw", "desk", start, end, (30, 0))
    app.until_heard_at("pen-up", (0.7, 0.4))
    app.until_heard("pen-tilt", lambda numbers: numbers[0] > 25)


def mouse_touchpad_and_keyboard(tablet: Tablet) -> None:
    tablet.switch("tablet-mode", False)  # or libinput switches the touchpad off
    tablet.hold("90")
    always = "[gestures]\nthree-fingers = false\n"
    always += '[rotation]\nauto = "always"\n'
    tablet.start(always)
    app = App(tablet)
    app.until_upright("90")
    tablet.hot_plug("mouse", "mouse", usb=True)
    tablet.hot_plug("touchpad", "touchpad")

    def heads(way: str) -> None:
        """Since the app last forgot, the pointer has gone that way and no other."""

        def travel() -> tuple[float, float] | None:
            points = app.heard("pointer-at")
            dx, dy = (points[-1][i] - points[0][i] if points else 0 for i in (0, 1))
            return (dx, dy) if abs(dx) + abs(dy) > 10 else None

        dx, dy = tablet.until("the pointer to move", travel)
        assert (dx > 10 * abs(dy), dy > 10 * abs(dx)) == (way == "right", way == "down"), (dx, dy)

    def click_and_forget() -> None:
        """The click comes after all earlier motion, so none of that is left to arrive."""
        app.forget()
        tablet.call("emit", "mouse", [(EV_KEY, BTN_LEFT, 1), (EV_KEY, BTN_LEFT, 0)])
        app.until_heard("button", lambda numbers: numbers == [BTN_LEFT, 0])
        app.forget()

    tablet.swipe((300, 200), (380, 200), "touchpad")
    heads("right")
    tablet.call("emit", "mouse", [(EV_REL, REL_WHEEL, -1)])
    app.until_heard("scroll", lambda numbers: numbers[0] > 0)

    tablet.configure(always + "[touchpad]\nturn-with-screen = true\n[mouse]\nnatural-scroll = true")
    tablet.until_logged("config reloaded")
    click_and_forget()
    tablet.swipe((300, 200), (380, 200), "touchpad")
    heads("down")
    click_and_forget()
    tablet.call("emit", "mouse", [(EV_REL, REL_X, -40)] * 3)
    click_and_forget()
    tablet.call("emit", "mouse", [(EV_REL, REL_X, 6)] * 8 + [(EV_REL, REL_WHEEL, -1)])
    heads("right")
    app.until_heard("scroll", lambda numbers: numbers[0] < 0)
    x, y = app.heard("pointer-at")[-1]

    def shows_arrow(picture: Picture) -> bool:
        """It hangs down from its tip in the upright picture, and not in the panel's own."""
        width, height = tablet.size[::-1]
        below, left = (x + 2, y + 10), (x - 10, y + 2)
        points = (tablet.at("90", u / width, v / height) for u, v in (below, left))
        plain = [any(picture.has(it, point) for it in QUARTERS.values()) for point in points]
        return plain == [False, True]

    tablet.until_shown("cursor", shows_arrow)

    three = [((x, 200), (x + 200, 200)) for x in (200, 270, 340)]
    tablet.call("swipe", "touchpad", three, 0.3)
    app.until_heard("swipe", lambda numbers: numbers == [3])
    apart = [((380, 220), (200, 100)), ((440, 260), (620, 380))]
    tablet.call("swipe", "touchpad", apart, 0.3)
    app.until_heard("pinch", lambda numbers: numbers[0] > 1.5)

    assert not tablet.call("led", "keyboard", LED_CAPSL)
    tablet.press(KEY_CAPSLOCK)
    tablet.until("the Caps Lock light", lambda: tablet.call("led", "keyboard", LED_CAPSL))


def folded_keyboard_and_touchpad_are_muted(tablet: Tablet) -> None:
    """The tablet's own keyboard is an external one, and its key marks the end of each try."""
    tablet.call("shell", "mkdir -p /etc/libinput")
    tablet.call("write", "/etc/libinput/local-overrides.quirks", QUIRKS)
    tablet.start()
    app = App(tablet)
    app.until_upright("normal")
    keyboards = {"inner": "keyboard", "ps2": "ps2-keyboard", "spared-keys": "ps2-keyboard"}
    touchpads = {"touchpad": "touchpad", "spared-pad": "touchpad"}
    for name, kind in (keyboards | touchpads).items():
        tablet.hot_plug(name, kind)

    def is_heard(name: str) -> bool:
        app.forget()
        if name in keyboards:
            tablet.call("emit", name, [(EV_KEY, KEY_A, 1), (EV_KEY, KEY_A, 0)])
        else:
            time.sleep(1)  # or libinput takes the finger for a typist's palm
            tablet.swipe((300, 200), (340, 200), name)
        tablet.press(KEY_B)
        app.until_heard("key", lambda numbers: numbers == [KEY_B, 0])
        return [KEY_A, 1] in app.heard("key") or bool(app.heard("pointer-at"))

    def check_heard(*wanted: str) -> None:
        heard = tuple(filter(is_heard, keyboards | touchpads))
        assert heard == wanted, heard

    check_heard("spared-keys", "spared-pad")
    tablet.switch("tablet-mode", False)
    tablet.until_status(tablet_mode=False)
    check_heard(*keyboards, *touchpads)
    # libinput knows nothing of this, as of a hinge.
    tablet.ask("tablet-mode", "on")
    check_heard()


def only_built_in_volume_keys_trade_places(tablet: Tablet) -> None:
    unbound = 'XF86AudioRaiseVolume = "none"\nXF86AudioLowerVolume = "none"'
    tablet.start(f'[rotation]\nlouder-key = "up"\n[keys]\n{unbound}')
    app = App(tablet)
    app.until_upright("normal")
    tablet.hot_plug("casing", "keyboard")
    tablet.hold("180")
    app.until_upright("180")
    tablet.press(KEY_VOLUMEUP)
    app.until_heard("key", lambda numbers: numbers == [KEY_VOLUMEUP, 0])

    # It is still down when the device is turned back.
    app.forget()
    tablet.call("emit", "casing", [(EV_KEY, KEY_VOLUMEUP, 1)])
    app.until_heard("key", lambda numbers: numbers == [KEY_VOLUMEDOWN, 1])
    tablet.hold("normal")
    tablet.until_status(transform="normal", phase="idle")
    tablet.call("emit", "casing", [(EV_KEY, KEY_VOLUMEUP, 0)])
    app.until_heard("key", lambda numbers: numbers == [KEY_VOLUMEDOWN, 0])
