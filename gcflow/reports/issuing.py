"""Write a test report, and put it on the record."""

import hashlib
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from gcflow.aliases import Fields
from gcflow.audit.decisions import signed
from gcflow.errors import ConfigError
from gcflow.reports import register
from gcflow.reports.compose import compose
from gcflow.reports.evidence import Evidence
from gcflow.reports.html import to_html
from gcflow.reports.output import output_format, written_aside
from gcflow.reports.pdf import to_pdf
from gcflow.reports.scope import Scope
from gcflow.site.folder import load_config
from gcflow.store.draft import Draft
from gcflow.store.lock import work_folder, writer_lock
from gcflow.store.manifest import sha256_of
from gcflow.store.record import Record

RENDERERS = {"html": to_html, "pdf": to_pdf}


@dataclass(frozen=True)
class Written:
    path: Path
    number: int | None
    """None for a draft."""
    results: int
    withheld: int
    supersedes: list[int]
    notices: list[str]


def write_report(
    site: Path,
    scope: Scope,
    output: Path | None = None,
    *,
    language: str = "en",
    draft: bool = False,
    reason: str = "",
    author: str | None = None,
    say: Callable[[str], None] = lambda _: None,
) -> Written:
    """Without `output`, it is report-NUMBER.pdf in the current folder. A draft has no number and records nothing."""
    config = load_config(site)
    ending = output_format(site, output or Path("report.pdf"), RENDERERS)
    with nullcontext() if draft else writer_lock(site, "gcflow report", say):
        latest = Record(site)
        evidence = Evidence(scope.open(site), scope)
        if not evidence.results:
            raise ConfigError("No result lies within these filters, so there is nothing to report. See gcflow results.")
        number = None if draft else register.next_number(latest)
        issue = register.Issue(number, datetime.now(UTC), signed(author), reason.strip(), language, ending)
        lineage = register.trace_lineage(latest, evidence, issue)
        document = compose(evidence, config, issue, lineage)
        content = RENDERERS[ending](document)
        path = output or Path(f"report-{number or 'draft'}.pdf")
        with written_aside(path) as aside:
            aside.write_bytes(content)
            _keep_if_issued(latest, path, say)
            aside.replace(path)
        if number:
            rows = register.entries_of(evidence, issue, lineage, path.name, hashlib.sha256(content).hexdigest())
            _record(site, latest, issue, rows, path)
    withheld = sum(result["status"] == "rejected" for result in evidence.results)
    return Written(path, number, len(evidence.results), withheld, lineage.supersedes, document.notices)


def _keep_if_issued(record: Record, path: Path, say: Callable[[str], None]) -> None:
    """An issued report is never written over."""
    if path.is_file() and (number := register.issued_as(record, sha256_of(path))):
        kept = path.replace(path.with_stem(f"{path.stem}.report-{number}"))
        say(f"{path} held report {number}, which is kept as {kept}.")


def _record(site: Path, latest: Record, issue: register.Issue, rows: list[Fields], path: Path) -> None:
    """A numbered file that is not on the record must not be left for someone to sign."""
    try:
        run = Draft(latest, work_folder(site) / "draft")
        run.append("reports", rows)
        run.commit("report", f"report {issue.number}" + (f": {issue.reason}" if issue.reason else ""), issue.author)
    except BaseException:
        if Record(site).run == latest.run:
            path.unlink()
        raise
