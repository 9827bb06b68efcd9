"""Prints the middle of the control with an id, as libatspi finds it, or nothing."""

import sys
from importlib import import_module
from typing import Any

import_module("gi").require_version("Atspi", "2.0")
ATSPI = import_module("gi.repository.Atspi")


def search(node: Any, wanted: str) -> None:
    if node.get_accessible_id() == wanted:
        area = node.get_extents(ATSPI.CoordType.SCREEN)
        print("at", area.x + area.width // 2, area.y + area.height // 2)
    for index in range(node.get_child_count()):
        if child := node.get_child_at_index(index):
            search(child, wanted)


ATSPI.set_timeout(30_000, 30_000)  # the guest's processor is emulated
search(ATSPI.get_desktop(0), sys.argv[1])
