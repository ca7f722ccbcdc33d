"""The two flows."""

from collections.abc import Callable
from contextvars import ContextVar
from datetime import UTC, date, datetime
from pathlib import Path

from prefect import flow, get_run_logger

from gcflow.audit.decisions import require_reason, signed
from gcflow.audit.summary import Summary, summarise
from gcflow.flows.pipeline import run_job
from gcflow.stages.job import Job
from gcflow.store.state import write_state

listener: ContextVar[Callable[[str], None]] = ContextVar("listener", default=lambda _: None)
"""Hears the progress that goes to the flow run's log."""


@flow(name="gcflow-nightly", persist_result=False)
def nightly(site: str) -> Summary:
    """Take up the inbox's new and changed batches, and what they affect."""
    attempt = {"started_at": datetime.now(UTC).isoformat(timespec="seconds")}
    try:
        summary = _carry_out(Job(Path(site), author=signed(None)))
    except Exception as error:
        write_state(Path(site), "last_attempt", attempt | {"error": str(error)})
        raise
    write_state(Path(site), "last_attempt", attempt | {"run": summary.run, "waiting": list(summary.waiting)})
    return summary


@flow(name="gcflow-reprocess", persist_result=False)
def reprocess(
    site: str,
    reason: str,
    instrument: str | None = None,
    since: date | None = None,
    until: date | None = None,
    calibration: str | None = None,
    author: str | None = None,
    dry_run: bool = False,
) -> Summary:
    """Compute history again with the site's present standards, methods, settings and decisions."""
    job = Job(
        Path(site),
        "reprocess",
        require_reason(reason),
        signed(author),
        instrument,
        since,
        until,
        calibration,
        dry_run,
    )
    return _carry_out(job)


def _carry_out(job: Job) -> Summary:
    logger, hear = get_run_logger(), listener.get()

    def say(text: str) -> None:
        logger.info("%s", text)
        hear(text)

    return summarise(job, run_job(job, say))
