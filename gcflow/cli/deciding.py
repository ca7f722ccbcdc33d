"""exclude, bounds, reject, acknowledge and undo."""

from pathlib import Path
from typing import Annotated

import typer

import gcflow
from gcflow.cli.app import (
    AnalyteOption,
    AuthorOption,
    BatchOption,
    InstrumentOption,
    ReasonOption,
    SiteArgument,
    app,
    show,
)


def _confirm(site: Path, decision: int, reason: str, *, undoable: bool = True) -> None:
    from gcflow.audit.commands import command

    back = f" To take it back: {command('undo', site, str(decision), reason='why')}"
    show(f"Decision {decision} is on the record.{back * undoable}")
    if changed := len(gcflow.diff(site)):
        show(f"{changed:,} result{'s' * (changed > 1)} changed.")
    if stale := int(gcflow.sql(site, "SELECT count(*) AS n FROM results WHERE stale")["n"][0]):
        renew = command("reprocess", site, reason=reason)
        show(f"{stale:,} result{' is' if stale == 1 else 's are'} stale. To renew: {renew}")


@app.command()
def exclude(
    site: SiteArgument,
    reason: ReasonOption,
    injection: Annotated[str | None, typer.Option(help="The injection to leave out.")] = None,
    standard: Annotated[
        str | None,
        typer.Option(help="The standard to leave out of --batch, or else of all."),
    ] = None,
    instrument: InstrumentOption = None,
    batch: BatchOption = None,
    author: AuthorOption = None,
) -> None:
    """Leave an injection or a standard out. Reprocess to apply it."""
    decision = gcflow.exclude(
        site,
        reason,
        injection=injection,
        standard=standard,
        instrument=instrument,
        batch=batch,
        author=author,
    )
    _confirm(site, decision, reason)


@app.command()
def bounds(
    site: SiteArgument,
    injection: str,
    analyte: str,
    start_s: Annotated[float, typer.Option(help="The peak's start, in seconds.")],
    end_s: Annotated[float, typer.Option(help="The peak's end, in seconds.")],
    reason: ReasonOption,
    instrument: InstrumentOption = None,
    batch: BatchOption = None,
    author: AuthorOption = None,
) -> None:
    """Set a peak's bounds by hand. Reprocess to apply them."""
    decision = gcflow.set_bounds(
        site, injection, analyte, start_s, end_s, reason, instrument=instrument, batch=batch, author=author
    )
    _confirm(site, decision, reason)


@app.command()
def reject(
    site: SiteArgument,
    sample: str,
    reason: ReasonOption,
    analyte: AnalyteOption = None,
    instrument: InstrumentOption = None,
    batch: BatchOption = None,
    author: AuthorOption = None,
) -> None:
    """Withhold a sample's results at once."""
    _confirm(
        site,
        gcflow.reject(site, sample, reason, analyte=analyte, instrument=instrument, batch=batch, author=author),
        reason,
    )


@app.command()
def acknowledge(
    site: SiteArgument,
    gate_id: str,
    reason: ReasonOption,
    alone: Annotated[bool, typer.Option("--alone", help="Not the other gates of the same root cause.")] = False,
    author: AuthorOption = None,
) -> None:
    """Take a failed gate off the open list. This never releases a result."""
    _confirm(site, gcflow.acknowledge(site, gate_id, reason, alone=alone, author=author), reason)


@app.command()
def undo(site: SiteArgument, decision: int, reason: ReasonOption, author: AuthorOption = None) -> None:
    """Withdraw a decision."""
    number = gcflow.undo(site, decision, reason, author=author)
    _confirm(site, number, reason, undoable=False)
