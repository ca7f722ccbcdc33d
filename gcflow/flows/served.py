"""The note that says a site is being served, and where."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from gcflow.errors import ConfigError, StoreError
from gcflow.flows.children import answers
from gcflow.store.lock import work_folder
from gcflow.store.state import read_state, write_state


class AlreadyServedError(ConfigError):
    """Another `gcflow serve` has this site."""


def _lock(site: Path) -> FileLock:
    return FileLock(work_folder(site) / "serve.lock")


def _withdraw(site: Path) -> None:
    (work_folder(site) / "serve.json").unlink(missing_ok=True)


@contextmanager
def only_server_of(site: Path) -> Iterator[None]:
    lock = _lock(site)
    try:
        lock.acquire(timeout=2)  # `served_api` holds it for an instant.
    except Timeout:
        note = read_state(site, "serve")
        where = f" by process {note['pid']}, with its dashboard at {note['dashboard_url']}" if "pid" in note else ""
        raise AlreadyServedError(f"{site} is already being served{where}. Stop that first.") from None
    except OSError as error:
        raise StoreError(f"The store in {site} cannot be locked ({error.strerror}).") from error
    try:
        _withdraw(site)
        yield
    finally:
        lock.release()


@contextmanager
def advertised(site: Path, api_url: str, dashboard_url: str) -> Iterator[None]:
    addresses = {"api_url": api_url, "ui_url": api_url.removesuffix("/api"), "dashboard_url": dashboard_url}
    write_state(site, "serve", addresses | {"site": str(site.resolve()), "pid": os.getpid()})
    try:
        yield
    finally:
        _withdraw(site)


def served_api(site: Path) -> str | None:
    """The API of this site's `gcflow serve`. A note that was copied here or left by a kill may name another's."""
    note = read_state(site, "serve")
    if note.get("site") != str(site.resolve()):
        return None
    try:
        with _lock(site).acquire(timeout=0):
            return None
    except Timeout:
        return str(note["api_url"]) if answers(note["api_url"], timeout_s=20) else None
