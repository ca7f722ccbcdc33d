"""What `gcflow serve` sees of the nights: how each ended, and whether one is overdue because something hangs."""

import time
from datetime import datetime
from pathlib import Path

from gcflow.flows.attempts import Say
from gcflow.flows.digest import send_crash
from gcflow.flows.schedule import last_due
from gcflow.site.config import Config
from gcflow.store.state import read_state

OVERDUE_S = 3 * 3600.0


class Watch:
    def __init__(self, site: Path, config: Config, say: Say) -> None:
        self._site, self._config, self._say = site, config, say
        self._last = read_state(site, "last_attempt")
        self._waiting_since: float | None = None
        self._told_of: datetime | None = None

    def look(self, now: datetime) -> None:
        last, due = read_state(self._site, "last_attempt"), last_due(self._config, now)
        finished = datetime.fromisoformat(last["finished_at"]) if "finished_at" in last else None
        if finished and last != self._last:
            outcome = last.get("headline") or f"The nightly run did not finish: {last['error']}"
            for line in (outcome, *last.get("undelivered", ())):
                self._say(f"{self._local(finished)}  {line}")
            self._last, self._waiting_since = last, None
        if finished and finished >= due:
            self._waiting_since = None
        elif self._waiting_since is None:
            self._waiting_since = time.monotonic()  # A machine that has just woken gets the time to catch up.
        elif time.monotonic() - self._waiting_since >= OVERDUE_S and due != self._told_of:
            self._told_of, self._waiting_since = due, None
            text = (
                f"The nightly run of {self._local(due)} is overdue: none has ended for {OVERDUE_S / 3600:g} hours. "
                "See in Prefect whether a run hangs or the schedule is paused."
            )
            for line in (text, *send_crash(self._site, text)):
                self._say(line)

    def _local(self, moment: datetime) -> str:
        return f"{moment.astimezone(self._config.zone):%Y-%m-%d %H:%M}"
