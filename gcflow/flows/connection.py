"""Which Prefect server a run reports to: PREFECT_API_URL, else the site's `gcflow serve`, else a temporary one.

Prefect is imported late here, so that its server can start meanwhile.
"""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from gcflow.errors import GcflowError
from gcflow.flows.served import served_api
from gcflow.flows.server import NO_TELEMETRY, own_server, without_proxy
from gcflow.store.lock import work_folder, writer_lock


@contextmanager
def temporary_server(home: Path, meanwhile: Callable[[], object] = lambda: None) -> Iterator[str]:
    """The server's API address."""
    with own_server(home, meanwhile=meanwhile) as (_, url):
        yield url


@contextmanager
def connected(site: Path, purpose: str, say: Callable[[str], None], meanwhile: Callable[[], object]) -> Iterator[None]:
    home = work_folder(site) / "prefect"
    if "prefect" not in sys.modules:
        os.environ.update(NO_TELEMETRY)
        os.environ.setdefault("PREFECT_HOME", str(home.resolve()))
        os.environ.setdefault("PREFECT_LOGGING_INTERNAL_LEVEL", "CRITICAL")
    with ExitStack() as stack:
        if not (url := os.environ.get("PREFECT_API_URL")):
            os.environ.update(without_proxy())
            if not (url := served_api(site)):
                stack.enter_context(writer_lock(site, purpose, say))
                say("Starting Prefect's temporary server (up to a minute the first time)")
                url = stack.enter_context(temporary_server(home, meanwhile))
        stack.enter_context(_reporting_to(url))
        yield


@contextmanager
def _reporting_to(url: str) -> Iterator[None]:
    import httpx
    from prefect import get_client, settings
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    server = f"The Prefect server at {urlsplit(url).netloc.rpartition('@')[2]}"
    chosen: dict[Any, object] = {settings.PREFECT_API_URL: url}
    if not os.environ.get("PREFECT_API_URL"):
        # Prefect's five retries of each call would hold the store for minutes after a server of our own has gone.
        chosen[settings.PREFECT_CLIENT_MAX_RETRIES] = 3
    with settings.temporary_settings(chosen):
        with get_client(sync_client=True) as client:
            if fault := client.api_healthcheck():
                raise GcflowError(
                    f"{server} does not answer ({type(fault).__name__}). "
                    "Start it, or unset PREFECT_API_URL to use a temporary one."
                )
        try:
            yield
        except httpx.HTTPError as error:
            raise GcflowError(
                f"{server} failed during the run ({type(error).__name__}). "
                "The record is whole; gcflow runs shows whether this run is on it."
            ) from error
        finally:
            # Task states and logs are sent in the background, and must arrive before the server may stop.
            for worker in (EventsWorker, APILogWorker):
                with suppress(Exception):
                    worker.drain_all(timeout=10)
