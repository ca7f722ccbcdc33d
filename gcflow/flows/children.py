"""gcflow's own background processes: each has a log, and ends with its parent."""

import http.client
import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Self
from urllib.parse import urlsplit

START_LIMIT_S = 300


def answers(url: str, timeout_s: float = 5) -> bool:
    """Whether one of gcflow's own servers is up."""
    parts = urlsplit(url)
    connection = http.client.HTTPConnection(parts.hostname or "", parts.port, timeout=timeout_s)
    try:
        connection.request("GET", f"{parts.path}/health")
        return connection.getresponse().status == 200
    except (OSError, http.client.HTTPException):
        return False
    finally:
        connection.close()


class Child:
    """A module, run in a session of its own: Ctrl-C reaches only the parent, which stops its children in order."""

    def __init__(
        self,
        arguments: Sequence[str],
        environment: Mapping[str, str],
        log: Path,
        *,
        grace_s: float = 0,
        announces: bool = False,
    ) -> None:
        self.log, self._grace_s = log, grace_s
        log.parent.mkdir(parents=True, exist_ok=True)
        with suppress(OSError):
            log.replace(log.with_suffix(".previous.log"))
        with log.open("wb") as output:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "gcflow.flows.tether", *arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE if announces else output,
                stderr=output,
                env=environment,
                cwd=log.parent,
                start_new_session=True,
            )

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def announcement(self) -> str:
        """Empty if it ended without one."""
        return self._process.stdout.readline().decode().strip() if self._process.stdout else ""

    def comes_up(self, url: str) -> bool:
        deadline = time.monotonic() + START_LIMIT_S
        while self.alive and time.monotonic() < deadline:
            if answers(url):
                return True
            time.sleep(0.1)
        return False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._process as process:
            try:
                if self._grace_s:
                    process.terminate()
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(self._grace_s)
            finally:
                if sys.platform != "win32":
                    with suppress(ProcessLookupError, PermissionError):
                        os.killpg(process.pid, signal.SIGKILL)
                process.kill()
