"""Run upright on a real kernel, in QEMU. scripts/test-vm builds the programs and calls this."""

import argparse
import shutil
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path

from rig.host import RigError
from rig.machine import Machine, Model, boot
from rig.tablet import Tablet
from scenarios import (
    day,
    devices,
    gpu,
    greeter,
    light,
    outputs,
    owner,
    panel,
    passwords,
    rotation,
    session,
    walk,
)

Scenario = Callable[[Tablet], None]
BOTH, USER = ("user", "root"), ("user",)
# Small panels, since every pixel is drawn by an emulated processor.
PLAN: dict[Model, dict[Scenario, tuple[str, ...]]] = {
    Model((800, 480)): {
        rotation.four_poses_polled: BOTH,
        rotation.four_poses_buffered: BOTH,
        rotation.small_update_in_the_far_corner: BOTH,
        rotation.laptop_mode: BOTH,
        rotation.sensor_replug: BOTH,
        rotation.lock_survives_a_restart: BOTH,
        rotation.dock_and_lock_switches: USER,
        session.vt_switch_in_mid_turn: BOTH,
        session.locked_while_away: USER,
        session.lid_and_power: BOTH,
        session.frames_are_flipped_and_none_when_idle: USER,
        session.says_why_it_cannot_start: USER,
        devices.digitizers: USER,
        walk.touch_only_walk: USER,
        walk.touch_only_walk_from_home: USER,
        walk.one_tap_undoes_a_turn: USER,
        devices.folded_keyboard_and_touchpad_are_muted: USER,
        devices.only_built_in_volume_keys_trade_places: USER,
    },
    Model((480, 800), "right_side_up", spare_connectors=True): {
        rotation.sideways_panel_starts_upright: BOTH,
        outputs.monitor_hot_plug_and_mode: USER,
        outputs.mirror_stays_upright: USER,
        outputs.second_card: USER,
    },
    Model((640, 480), cirrus=True): {outputs.direct_scan_out: USER},
    Model((800, 480), dsi=True): {
        devices.mouse_touchpad_and_keyboard: USER,
        panel.turned_app_and_cursor_are_on_planes: USER,
        panel.scaled_dmabuf_keeps_its_edges: USER,
        panel.unchanged_frame_has_the_panels_sequence: USER,
        panel.night_light_is_not_left_on_the_console: USER,
        panel.refusing_panel_is_tried_until_it_lights: USER,
        panel.turned_in_its_sleep: USER,
        panel.survives_a_gpu_reset: USER,
        light.brightness_follows_the_light: ("root",),
    },
    Model((640, 480), gpu=True): {
        gpu.gl_apps_get_the_gpu: USER,
        gpu.explicit_sync: USER,
        gpu.capture_into_a_dmabuf: USER,
        gpu.capture_into_shared_memory: USER,
        gpu.bad_gpu_requests_end_only_their_client: USER,
    },
    Model((640, 480), gpu=True, dsi=True): {
        gpu.separate_devices_share_buffers: USER,
        gpu.separate_devices_that_cannot_share: USER,
        gpu.late_gpu_takes_over: USER,
    },
    Model((800, 480), gpu=True, dsi=True, logind=True): {day.a_day_under_logind: USER},
    Model((640, 480), dsi=True, logind=True): {day.after_an_earlier_login: USER},
    Model((800, 480), dsi=True, logind=True): {passwords.passwords_by_touch_alone: USER},
    Model((820, 520), dsi=True, logind=True): {owner.settings_outlive_a_login: USER},
    Model((720, 480), dsi=True, logind=True): {greeter.log_in_by_touch: USER},
}
# What CI runs, as an ordinary user: each kind of device, and each way of losing the seat.
CORE = {
    rotation.four_poses_polled,
    rotation.four_poses_buffered,
    rotation.dock_and_lock_switches,
    rotation.sideways_panel_starts_upright,
    session.vt_switch_in_mid_turn,
    session.lid_and_power,
    devices.digitizers,
    outputs.monitor_hot_plug_and_mode,
    outputs.direct_scan_out,
}
TOOLS = ["qemu-system-x86_64", "/bin/busybox", "/usr/bin/python3", "/lib/systemd/systemd-udevd"]
TOOLS += ["/usr/sbin/seatd", "foot", "wvkbd-mobintl", "swaylock", "wlr-randr"]


def attempt(machine: Machine, scenario: Scenario, user: str, out: Path) -> bool:
    began, failure = time.monotonic(), ""
    out.mkdir()
    tablet = Tablet(machine, user, out)
    try:
        scenario(tablet)
        if tablet.compositor:
            tablet.stop()
    except AssertionError:
        failure = traceback.format_exc()
    tablet.put_away()
    print(f"{'FAIL' if failure else 'ok  '}  {out.name} ({time.monotonic() - began:.0f} s)")
    print(failure, end="", flush=True)
    return not failure


def attempt_all(programs: Path, out: Path, words: list[str], core: bool) -> Iterator[bool]:
    for number, (model, scenarios) in enumerate(PLAN.items()):
        named = {f"{it.__name__}-{user}": (it, user) for it in scenarios for user in scenarios[it]}
        left = [name for name in named if not words or any(word in name for word in words)]
        if core:
            left = [name for name in left if named[name][0] in CORE and named[name][1] == "user"]
        try:
            if left:
                with boot(model, programs, out / f"console-{number}.log") as machine:
                    while left:
                        yield attempt(machine, *named[left[0]], out / left[0])
                        left.pop(0)
        except (RigError, AssertionError) as error:
            print(f"FAIL  {', '.join(left)}: {error}")
            yield from (False for _ in left)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--upright", type=Path, required=True)
    parser.add_argument("--client", type=Path, required=True)
    parser.add_argument("--extras", type=Path, help="a folder of more files for the guest")
    parser.add_argument("--out", type=Path, required=True, help="for screenshots and logs")
    parser.add_argument("--core", action="store_true", help="only the scenarios that CI runs")
    parser.add_argument("words", nargs="*", help="only scenarios with one of these in their name")
    arguments = parser.parse_args()
    if missing := [tool for tool in TOOLS if not shutil.which(tool)]:
        sys.exit(f"{', '.join(missing)} missing; `scripts/packages vm` installs what is needed")
    arguments.out.mkdir(parents=True)
    # Copies, because the guest caches what it reads and a build may replace the originals.
    with tempfile.TemporaryDirectory(prefix="upright-programs-") as folder:
        programs = Path(folder)
        programs.chmod(0o755)
        for name, path in (("upright", arguments.upright), ("vm-client", arguments.client)):
            shutil.copyfile(path, programs / name).chmod(0o755)
        if arguments.extras:
            shutil.copytree(arguments.extras, programs, dirs_exist_ok=True)
        results = list(attempt_all(programs, arguments.out, arguments.words, arguments.core))
    print(f"Screenshots and logs are in {arguments.out}")
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
