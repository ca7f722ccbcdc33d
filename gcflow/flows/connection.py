"""Which Prefect server a run reports to: PREFECT_API_URL, else the site's `gcflow serve`, else a temporary one.

Prefect is imported late here, so that its server can start meanwhile.
"""

import http.client
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from gcflow.errors import GcflowError
from gcflow.store.lock import work_folder, writer_lock
from gcflow.store.state import read_state

START_LIMIT_S = 300
NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
}


def own_environment(home: Path) -> dict[str, str]:
    """For a Prefect process of gcflow's own: none of the user's Prefect settings, and no telemetry."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    return kept | NO_TELEMETRY | {"PREFECT_HOME": str(home.resolve())}


def answers(api_url: str, timeout_s: float = 5) -> bool:
    """Whether one of gcflow's own servers is up."""
    url = urlsplit(api_url)
    connection = http.client.HTTPConnection(url.hostname or "", url.port, timeout=timeout_s)
    try:
        connection.request("GET", f"{url.path}/health")
        return connection.getresponse().status == 200
    except (OSError, http.client.HTTPException):
        return False
    finally:
        connection.close()


@contextmanager
def temporary_server(home: Path, meanwhile: Callable[[], object] = lambda: None) -> Iterator[str]:
    """The server's API address. Its database only speeds the next start, so a broken one is thrown away."""
    for last_try in (False, True):
        home.mkdir(parents=True, exist_ok=True)
        command = [sys.executable, "-P", "-m", "gcflow.flows.temporary_server"]
        environment = own_environment(home) | {"PREFECT_UI_ENABLED": "0"}
        with (
            (home / "server.log").open("wb") as log,
            subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, env=environment, cwd=home
            ) as server,
        ):
            try:
                meanwhile()
                port = server.stdout.readline().decode().strip() if server.stdout else ""
                url, deadline = f"http://127.0.0.1:{port}/api", time.monotonic() + START_LIMIT_S
                while server.poll() is None and time.monotonic() < deadline:
                    if answers(url):
                        yield url
                        return
                    time.sleep(0.1)
            finally:
                server.kill()
        if not last_try:
            shutil.rmtree(home, ignore_errors=True)
    raise GcflowError(f"Prefect's temporary server did not start. Is the disk full? See {home / 'server.log'}.")


@contextmanager
def connected(site: Path, purpose: str, say: Callable[[str], None], meanwhile: Callable[[], object]) -> Iterator[None]:
    home = work_folder(site) / "prefect"
    if "prefect" not in sys.modules:
        os.environ.update(NO_TELEMETRY)
        os.environ.setdefault("PREFECT_HOME", str(home.resolve()))
        os.environ.setdefault("PREFECT_LOGGING_INTERNAL_LEVEL", "CRITICAL")
    with ExitStack() as stack:
        if not (url := os.environ.get("PREFECT_API_URL")):
            _bypass_proxy()
            served = str(read_state(site, "serve").get("api_url", ""))
            if served and answers(served):
                url = served
            else:
                stack.enter_context(writer_lock(site, purpose, say))
                say("Starting Prefect's temporary server (up to a minute the first time)")
                url = stack.enter_context(temporary_server(home, meanwhile))
        stack.enter_context(_reporting_to(url))
        yield


def _bypass_proxy() -> None:
    listed = os.environ.get("no_proxy") or os.environ.get("NO_PROXY", "")
    if "127.0.0.1" not in listed and listed != "*":
        os.environ["no_proxy"] = ",".join(filter(None, (listed, "127.0.0.1")))


@contextmanager
def _reporting_to(url: str) -> Iterator[None]:
    from prefect import get_client, settings
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    with settings.temporary_settings({settings.PREFECT_API_URL: url}):
        with get_client(sync_client=True) as client:
            if error := client.api_healthcheck():
                where = urlsplit(url).netloc.rpartition("@")[2]
                raise GcflowError(
                    f"The Prefect server at {where} does not answer ({type(error).__name__}). "
                    "Start it, or unset PREFECT_API_URL to use a temporary one."
                )
        try:
            yield
        finally:
            # Task states and logs are sent in the background, and must arrive before the server may stop.
            for worker in (EventsWorker, APILogWorker):
                worker.drain_all(timeout=10)
