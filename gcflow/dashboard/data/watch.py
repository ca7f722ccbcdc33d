"""Keeps the snapshot current. It takes no lock on the store, so it never holds up a run."""

import threading
from contextlib import suppress
from pathlib import Path

from gcflow.dashboard.data.shelves import Shelves
from gcflow.dashboard.data.snapshot import Snapshot
from gcflow.errors import GcflowError
from gcflow.site.folder import CONFIG_FILE
from gcflow.store.manifest import MANIFEST, run_folder

POLL_S = 5.0


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


class Watch:
    def __init__(self, folder: Path) -> None:
        self.folder, self._shelves, self._lock = folder, Shelves(), threading.Lock()
        self._snapshot: Snapshot | None = None
        self._seen: object = None
        self.stopping = threading.Event()

    def current(self) -> Snapshot:
        """Never an outdated one: after a new run or an edit to the settings, the caller waits for the next."""
        with self._lock:
            settings = [_stamp(path) for path in (self.folder / CONFIG_FILE, *self.folder.glob("methods/*.toml"))]
            if (snapshot := self._snapshot) is None or self._seen != (settings, *self._runs(snapshot)):
                snapshot = self._snapshot = Snapshot(self.folder, self._shelves)
                self._seen = (settings, self._runs(snapshot)[0], None)
            return snapshot

    def _runs(self, snapshot: Snapshot) -> list[object]:
        """The snapshot's own run, in case the store was replaced, and the one that would follow it."""
        return [_stamp(run_folder(snapshot.store, run) / MANIFEST) for run in (snapshot.run, snapshot.run + 1)]

    def prepare(self) -> Snapshot:
        """Work out ahead of time what the pages need."""
        snapshot = self.current()
        for step in snapshot.preparations():
            if self.stopping.is_set() or snapshot is not self._snapshot:
                break
            step()
        return snapshot

    def keep_prepared(self) -> None:
        """Until `stopping` is set. A fault is left for the page that meets it to report."""
        prepared = None
        while not self.stopping.is_set():
            with suppress(GcflowError, OSError):
                if (snapshot := self.current()) is not prepared:
                    prepared = snapshot
                    self.prepare()
            self.stopping.wait(POLL_S)
