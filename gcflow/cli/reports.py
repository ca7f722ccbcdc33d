"""report and export."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from gcflow.cli.app import (
    AuthorOption,
    BatchOption,
    InstrumentOption,
    RunOption,
    SinceOption,
    SiteArgument,
    UntilOption,
    app,
    day,
    show,
    tell,
)

SampleOption = Annotated[str | None, typer.Option(help="Only this sample.")]


class ReportLanguage(StrEnum):
    en = "en"
    ru = "ru"


class ExportTable(StrEnum):
    results = "results"
    gates = "gates"
    budgets = "budgets"


@app.command()
def report(
    site: SiteArgument,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="FILE.pdf or FILE.html. The default is report-NUMBER.pdf.")
    ] = None,
    batch: BatchOption = None,
    sample: SampleOption = None,
    since: SinceOption = None,
    until: UntilOption = None,
    instrument: InstrumentOption = None,
    run: RunOption = None,
    language: Annotated[ReportLanguage, typer.Option(help="The report's language.")] = ReportLanguage.en,
    draft: Annotated[bool, typer.Option("--draft", help="Give it no number, and record nothing.")] = False,
    reason: Annotated[str, typer.Option(help="Why it is reissued. It is printed, and goes on the record.")] = "",
    author: AuthorOption = None,
) -> None:
    """Issue a numbered test report for a batch, a sample or a period."""
    from gcflow.reports.issuing import write_report
    from gcflow.reports.scope import Scope

    scope = Scope(instrument, batch, sample, day(since), day(until), run)
    written = write_report(
        site, scope, output, language=language.value, draft=draft, reason=reason, author=author, say=tell
    )
    name = f"Report {written.number}" if written.number else "Draft"
    show(f"{name} written to {written.path}. Results: {written.results:,}, of which withheld: {written.withheld:,}.")
    if written.supersedes:
        verb = "would supersede" if draft else "supersedes"
        show(f"For these results it {verb} report {', '.join(map(str, written.supersedes))}.")
    for notice in written.notices:
        tell(notice)


@app.command()
def export(
    site: SiteArgument,
    output: Annotated[Path, typer.Option("--output", "-o", help="FILE.csv, FILE.xlsx or FILE.parquet.")],
    table: Annotated[
        list[ExportTable] | None, typer.Option(help="The default is results; for XLSX, all three.")
    ] = None,
    batch: BatchOption = None,
    sample: SampleOption = None,
    since: SinceOption = None,
    until: UntilOption = None,
    instrument: InstrumentOption = None,
    run: RunOption = None,
    russian: Annotated[
        bool, typer.Option("--russian", help="CSV for Russian-locale Excel: semicolons and decimal commas.")
    ] = False,
    provisional: Annotated[
        bool, typer.Option("--provisional", help="Add the values of withheld results, in a column of their own.")
    ] = False,
) -> None:
    """Write results, gates or uncertainty budgets to a file."""
    from gcflow.reports.exporting import write_export
    from gcflow.reports.scope import Scope

    scope = Scope(instrument, batch, sample, day(since), day(until), run)
    names = [name.value for name in table or ()]
    exported = write_export(site, scope, output, names, russian=russian, provisional=provisional)
    show(f"Rows written to {output}: {', '.join(f'{name} {rows:,}' for name, rows in exported.rows.items())}.")
    if exported.stale:
        tell(f"{exported.stale:,} of the results are stale; gcflow reprocess renews them.")
