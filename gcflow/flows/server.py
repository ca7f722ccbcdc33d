"""Start a Prefect server of gcflow's own."""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from gcflow.errors import GcflowError
from gcflow.flows.children import Child

NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
}
TEMPORARY = {
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
}
WHOLE = {"PREFECT_SERVER_UI_API_URL": "/api", "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false"}


def without_proxy() -> dict[str, str]:
    """The setting that keeps requests to our own server away from a proxy."""
    listed = os.environ.get("no_proxy") or os.environ.get("NO_PROXY", "")
    if "127.0.0.1" in listed or listed == "*":
        return {}
    return {"no_proxy": ",".join(filter(None, (listed, "127.0.0.1")))}


def own_environment(home: Path) -> dict[str, str]:
    """For a Prefect process of gcflow's own: none of the user's Prefect settings, and no telemetry."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    return kept | NO_TELEMETRY | without_proxy() | {"PREFECT_HOME": str(home.resolve())}


@contextmanager
def own_server(
    home: Path, port: int | None = None, meanwhile: Callable[[], object] = lambda: None
) -> Iterator[tuple[Child, str]]:
    """The process and its API address. With a port it has the scheduler and the UI.

    Its database holds no results, so one that keeps it from starting is put aside.
    """
    arguments, environment = ["gcflow.flows.server_process"], own_environment(home)
    if port is None:
        environment |= TEMPORARY
    else:
        arguments.append(str(port))
        environment |= WHOLE | {"PREFECT_SERVER_UI_STATIC_DIRECTORY": str(home.resolve() / "ui")}
    for last_try in (False, True):
        with Child(arguments, environment, home / "server.log", grace_s=15 if port else 0, announces=True) as server:
            meanwhile()
            if not (url := server.announcement()):
                break
            if server.comes_up(url):
                yield server, url
                return
        if not last_try:
            shutil.rmtree(home.with_suffix(".broken"), ignore_errors=True)
            home.rename(home.with_suffix(".broken"))
    raise GcflowError(f"Prefect's server did not start. Is the disk full? See {home / 'server.log'}.")
