"""One writer at a time. The operating system holds the lock, so a dead holder blocks no one.

A thread that holds it may take it again.
"""

import os
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from filelock import FileLock, Timeout

from gcflow.errors import StoreError

WAIT_S = 6 * 3600


def work_folder(site: Path) -> Path:
    """Locks, caches and unfinished files: no part of the record, and safe to delete between runs."""
    folder = site / "store" / "work"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StoreError(f"{folder} cannot be created ({error.strerror}).") from error
    return folder


@contextmanager
def writer_lock(site: Path, purpose: str, say: Callable[[str], None]) -> Iterator[None]:
    work = work_folder(site)
    lock, holder = FileLock(work.resolve() / "lock", is_singleton=True), work / "lock-holder"
    try:
        lock.acquire(timeout=0)
    except Timeout:
        who = "another process"
        with suppress(OSError):
            who = holder.read_text("utf-8") or who
        say(f"Waiting for the store: it is held by {who}.")
        try:
            lock.acquire(timeout=WAIT_S)
        except Timeout:
            raise StoreError(f"The store is still held by {who}. Stop that process if it hangs.") from None
    except OSError as error:
        raise StoreError(f"The store in {site} cannot be locked ({error.strerror}).") from error
    try:
        since = f"{datetime.now().astimezone():%Y-%m-%d %H:%M:%S}"
        with suppress(OSError):
            holder.write_text(f"{purpose} (process {os.getpid()} on {socket.gethostname()}, since {since})", "utf-8")
        yield
    finally:
        lock.release()
