"""The issued reports on the record, and what a new one does to them."""

from dataclasses import dataclass
from datetime import datetime

from gcflow.aliases import Fields
from gcflow.reports.evidence import Evidence
from gcflow.reports.scope import RESULT, result_key
from gcflow.store.record import Record


@dataclass(frozen=True)
class Issue:
    """What makes one report of these results differ from another. A draft has no number."""

    number: int | None
    issued_at: datetime
    author: str
    reason: str
    language: str
    format: str


@dataclass(frozen=True)
class Lineage:
    """Entries of earlier reports on the same results; `now` in each is the result's row in the new report."""

    superseded: list[Fields]
    standing: list[Fields]
    """The same version in another language or format, or a later version than the new report gives."""
    revised_since: int
    """How many of the results have changed after the run that the new report is made from."""

    @property
    def supersedes(self) -> list[int]:
        return sorted({entry["report"] for entry in self.superseded})


def next_number(record: Record) -> int:
    return int(record.rows("SELECT coalesce(max(report), 0) + 1 AS number FROM reports")[0]["number"])


def issued_as(record: Record, sha256: str) -> int | None:
    """The number of the report whose file has this hash."""
    number: int | None = record.rows("SELECT max(report) AS n FROM reports WHERE sha256 = ?", [sha256])[0]["n"]
    return number


def trace_lineage(latest: Record, evidence: Evidence, issue: Issue) -> Lineage:
    """Results that were reported within this scope and have since been withdrawn count as covered too."""
    where, values = evidence.scope.where(evidence.record)
    entries = latest.rows(
        f"""WITH replaced AS (
            SELECT {RESULT}, try_cast(unnest(string_split(supersedes, ' ')) AS BIGINT) AS report FROM reports),
        sized AS (SELECT *, count(*) OVER (PARTITION BY report) AS size FROM reports)
        SELECT {RESULT}, report, issued_at, language, format, size, version, reported, status
        FROM sized ANTI JOIN replaced USING ({RESULT}, report)
        JOIN result_versions USING ({RESULT}, version)
        WHERE ({RESULT}) IN (SELECT ({RESULT}) FROM chosen) OR (NOT withdrawn AND {where})
        ORDER BY report, {RESULT}""",
        values,
        chosen=evidence.chosen,
    )
    withdrawn = evidence.record.rows(
        f"""SELECT {RESULT}, version, 'withdrawn' AS status, '' AS reported FROM result_versions
        QUALIFY version = max(version) OVER (PARTITION BY {RESULT}) AND withdrawn"""
    )
    now = {result_key(row): row for row in (*withdrawn, *evidence.results)}
    superseded: list[Fields] = []
    standing: list[Fields] = []
    for entry in entries:
        if current := now.get(result_key(entry)):
            same_edition = (entry["language"], entry["format"]) == (issue.language, issue.format)
            replaces = entry["version"] < current["version"] or (
                same_edition and entry["version"] == current["version"]
            )
            (superseded if replaces else standing).append(entry | {"now": current})
    revised = latest.rows(
        f"SELECT DISTINCT {RESULT} FROM result_versions SEMI JOIN chosen USING ({RESULT}) WHERE run > ?",
        [evidence.run],
        chosen=evidence.chosen,
    )
    return Lineage(superseded, standing, len(revised))


def entries_of(evidence: Evidence, issue: Issue, lineage: Lineage, file: str, sha256: str) -> list[Fields]:
    """The new report's rows for the table `reports`."""
    scope = evidence.scope
    head = {
        "report": issue.number,
        "source_run": evidence.run,
        "issued_at": issue.issued_at,
        "language": issue.language,
        "format": issue.format,
        "file": file,
        "sha256": sha256,
        "author": issue.author,
        "reason": issue.reason,
        "scope_instrument": scope.instrument,
        "scope_batch": scope.batch,
        "scope_sample": scope.sample,
        "scope_from": scope.since and scope.since.isoformat(),
        "scope_to": scope.until and scope.until.isoformat(),
    }
    covered = {result_key(row): row for row in (*evidence.results, *(entry["now"] for entry in lineage.superseded))}
    replaced: dict[tuple[str, ...], list[str]] = {}
    for entry in lineage.superseded:
        replaced.setdefault(result_key(entry), []).append(str(entry["report"]))
    return [
        head
        | {column: row[column] for column in ("instrument", "batch", "sample", "analyte", "version")}
        | {"supersedes": " ".join(replaced.get(key, ()))}
        for key, row in covered.items()
    ]
