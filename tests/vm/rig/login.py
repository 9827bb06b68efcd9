"""A real login under logind, with the package's files installed."""

import json
from collections.abc import Callable
from typing import Any

from .tablet import USERS, Tablet

UID = USERS["user"]
PASSWORD = "  "
LOGIND = "org.freedesktop.login1"


class Login:
    """On tty1 or by `log_in`, into `upright-session`. The log is where the tablet expects it."""

    def __init__(
        self,
        tablet: Tablet,
        config: str,
        after_another: bool = False,
        password: str = PASSWORD,
        log_in: Callable[[], None] | None = None,
    ) -> None:
        self.tablet, self.config = tablet, f"{tablet.home}/.config/upright/compositor.toml"
        tablet.starts = 1
        self.shell(
            f"""cp -r /programs/package/. /
            groupadd -g {UID} tester
            pwconv
            usermod -d {tablet.home} tester
            echo 'tester:{password}' | chpasswd -c SHA256
            mkdir -p {tablet.home}/.config/upright /etc/systemd/user/upright.service.d
            printf '%s\\n' '[Service]' StandardError=append:{tablet.home}/upright-1.log \\
                TimeoutStartSec=300 >/etc/systemd/user/upright.service.d/log.conf
            echo 'UPRIGHT_OPTIONS="--socket wayland-1" RUST_LOG=error,upright=debug \\
                exec upright-session 2>>upright-1.log' >{tablet.home}/.profile"""
        )
        self.configure(config)
        self.shell(f"touch {tablet.home}/upright-1.log; chown -R tester {tablet.home}")
        if log_in:
            log_in()
        tablet.runtime = f"/run/user/{UID}"
        if after_another:
            self.log_in_without_a_seat()
        if not log_in:
            self.shell("systemctl start tester-login")
        self.await_session()

    def again(self) -> None:
        """After the last has ended."""
        log = f"{self.tablet.home}/upright-1.log"
        self.shell(
            f"cp {log} {self.tablet.home}/earlier.log; : >{log}; systemctl restart tester-login"
        )
        self.await_session()

    def await_session(self) -> None:
        self.tablet.until_logged("listening on")
        self.session = self.shell("loginctl show-seat seat0 --value -p ActiveSession").strip()
        self.compositor = min(self.processes("upright"))

    def log_in_without_a_seat(self) -> None:
        """What logind is told of a login over SSH."""
        as_sshd = "-p PAMName=login -E XDG_SESSION_TYPE=tty -E XDG_SESSION_CLASS=user"
        self.shell(f"systemd-run --uid tester {as_sshd} sleep infinity")
        self.tablet.until("the earlier login", lambda: self.is_active("default.target"))

    def shell(self, script: str) -> str:
        return str(self.tablet.call("shell", script))

    def configure(self, config: str) -> None:
        self.tablet.call("write", self.config, config)

    def systemctl(self, words: str) -> str:
        as_user = f"setpriv --reuid {UID} env XDG_RUNTIME_DIR={self.tablet.runtime}"
        return self.shell(f"{as_user} systemctl --user {words} 2>&1 || true").strip()

    def is_active(self, unit: str) -> bool:
        return self.systemctl(f"is-active {unit}") == "active"

    def ask_logind(self, method: str) -> Any:
        call = f"{LOGIND} /org/freedesktop/login1 {LOGIND}.Manager {method}"
        return json.loads(self.shell(f"busctl --json=short call {call}"))["data"][0]

    def sessions(self) -> list[str]:
        return [name for name, uid, *_ in self.ask_logind("ListSessions") if uid == UID]

    def until_inhibitors(self, *wanted: str) -> None:
        def held() -> list[str]:
            listed = self.ask_logind("ListInhibitors")
            return sorted(f"{what} {mode}" for what, who, _, mode, *_ in listed if who == "upright")

        self.tablet.until(f"the inhibitors {wanted}", lambda: held() == sorted(wanted))

    def until_hint(self, name: str, is_set: bool) -> None:
        command = f"loginctl show-session --value -p {name} {self.session}"
        wanted = "yes\n" if is_set else "no\n"
        self.tablet.until(f"{name} to be {is_set}", lambda: self.shell(command) == wanted)

    def processes(self, name: str) -> list[int]:
        """Those of the user's that have not ended."""
        listed = self.shell(f"ps -o pid=,stat=,comm= -u {UID} || true").splitlines()
        rows = (line.split(maxsplit=2) for line in listed)
        return [int(pid) for pid, state, comm in rows if comm == name and "Z" not in state]

    def unit_of(self, pid: int) -> str:
        return str(self.tablet.call("read", f"/proc/{pid}/cgroup")).strip().rsplit("/", 1)[-1]
