"""The front page: did the run happen, what failed, what does it affect, and what is to be done."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from gcflow.aliases import Fields
from gcflow.audit.calendar import by_urgency
from gcflow.audit.failures import silent_among
from gcflow.dashboard import words
from gcflow.dashboard.blocks import Block, Column, Fact, Facts, Failures, Notice, Page, Table
from gcflow.dashboard.pages.columns import INSTRUMENT
from gcflow.dashboard.pages.grid import grid
from gcflow.dashboard.pages.last_run import last_run
from gcflow.dashboard.visit import Visit, link
from gcflow.dashboard.words import counted

EXCEEDANCE_DAYS, DUE_DAYS = 7, 100


def today(visit: Visit) -> Page:
    snapshot, run = visit.snapshot, last_run(visit)
    notices = [*run.notices, *_site_fault(visit)]
    if not snapshot.run:
        return Page(
            "/", run.trouble or "Nothing has been processed yet", [Facts([run.fact]), *notices], tone=run.fact.tone
        )
    withholding, set_aside = (snapshot.open_failures.select(kind=kind) for kind in ("withholds", "set_aside"))
    qualifying = snapshot.qualifying
    silent = silent_among(snapshot.last_injections, snapshot.site.config, visit.now) if snapshot.site else {}
    stale, withheld, due = sum(row["result_count"] for row in snapshot.stale), snapshot.withheld_count, _due(visit)
    exceedances = list(_exceedances(visit))
    facts = [
        run.fact,
        _count("Results withheld", withheld, "by open failures", "#withholding", "bad"),
        _count("Input set aside", len(set_aside), "files and sheet rows", "#set_aside", "bad"),
        _count("Silent instruments", len(silent), _some(list(silent)) or "none is overdue", "#silent", "bad"),
        _count("Stale results", stale, "awaiting a reprocess", "#stale", "warn"),
    ]
    concerns = [
        (run.fact.tone, run.trouble, run.trouble),
        ("bad", snapshot.site_fault, "The site's settings are wrong"),
        ("bad", withheld, f"{counted(withheld, 'result is', 'results are')} withheld"),
        ("bad", withholding, f"{counted(len(withholding), 'failure needs', 'failures need')} attention"),
        ("bad", set_aside, f"{counted(len(set_aside), 'input is', 'inputs are')} set aside"),
        ("bad", silent, f"{counted(len(silent), 'instrument has', 'instruments have')} sent nothing"),
        ("warn", snapshot.stale, f"{counted(stale, 'result is', 'results are')} stale"),
        ("warn", qualifying, f"{counted(len(qualifying), 'lesser failure is', 'lesser failures are')} open"),
        ("warn", exceedances, "A station's limit was exceeded"),
        (
            "warn",
            overdue := sum(row["urgency"] == "overdue" for row in due),
            f"{counted(overdue, 'task is', 'tasks are')} due now",
        ),
    ]
    raised = [(tone, text) for tone, found, text in concerns if found]
    tone, title = raised[0] if raised else ("good", "All clear")
    lead = " ".join(f"{text}." for _, text in raised[1:]) if raised else "The run happened, and no failed gate is open."
    blocks: list[Block] = [
        Facts(facts),
        *notices,
        *exceedances,
        Failures("withholding", "Failures that withhold results", withholding, per_page=5),
        Failures("set_aside", "Input set aside", set_aside, per_page=3),
        *_stale(visit),
        Failures("qualifying", "Lesser failures, which withhold nothing", qualifying, per_page=3),
    ]
    return Page(
        "/", title, blocks, lead, tone=tone, aside=[grid(visit), _silent(visit, silent), _due_table(visit, due)]
    )


def _count(label: str, count: int, detail: str, href: str, tone: str) -> Fact:
    return Fact(label, words.number(count), href if count else "", detail, tone if count else "good")


def _some(names: list[str]) -> str:
    return ", ".join(names[:3]) + " and more" * (len(names) > 3)


def _site_fault(visit: Visit) -> Iterator[Notice]:
    if fault := visit.snapshot.site_fault:
        title = "No run can start until the settings are corrected. Silent instruments and tasks due are not shown."
        yield Notice("bad", title, fault, command=visit.command("check"))


def _exceedances(visit: Visit) -> Iterator[Notice]:
    since = visit.local_day(visit.now) - timedelta(EXCEEDANCE_DAYS - 1)
    if count := len(visit.snapshot.station_results.select(since, exceeds="true")):
        title = f"{counted(count, 'result')} of the last {EXCEEDANCE_DAYS} days exceeded a station's limit."
        yield Notice("warn", title, href=link("/stations", from_=since))


def _silent(visit: Visit, silent: dict[str, datetime | None]) -> Table:
    def silence(row: Fields) -> str:
        return words.span(visit.now - row["last_injection_at"]) if row["last_injection_at"] else "has never sent"

    columns = [
        Column("instrument", "Instrument", link=lambda row: link("/batches", instrument=row["instrument"])),
        Column("last_injection_at", "Last injection", "time"),
        Column("silence", "Silent for", text=silence),
    ]
    rows = [{"instrument": name, "last_injection_at": at} for name, at in silent.items()]
    note = "See that the instrument ran and that its exports reached the inbox."
    return Table("silent", "Silent instruments", rows, columns, note=note, per_page=8)


def _stale(visit: Visit) -> Iterator[Block]:
    columns = [
        INSTRUMENT,
        Column("cause", "Why", "prose"),
        Column(
            "result_count",
            "Results",
            "number",
            lambda row: link("/results", instrument=row["instrument"], stale="true"),
        ),
    ]
    yield Table("stale", "Causes of stale results", visit.snapshot.stale, columns, per_page=5)
    if visit.snapshot.stale:
        yield Notice("warn", "To renew the stale results:", command=visit.decision("reprocess"))


def _due(visit: Visit) -> list[Fields]:
    return [
        {"urgency": due.urgency(visit.now), "instrument": due.instrument, "what": due.what, "why": due.why}
        | {"due_at": due.at, "analyses_left": due.analyses_left}
        for due in by_urgency(visit.snapshot.duties, visit.now)
        if due.at is None or due.at < visit.now + timedelta(DUE_DAYS)
    ]


def _due_table(visit: Visit, rows: list[Fields]) -> Table:
    def when(row: Fields) -> str:
        if (left := row["analyses_left"]) is not None and left > 0:
            return f"in {counted(left, 'analysis', 'analyses')}"
        if (at := row["due_at"]) is None:
            return "before the next sample"
        return words.moment(at, visit.snapshot.zone) if row["urgency"] == "daily" else words.day(visit.local_day(at))

    columns = [
        Column("urgency", "State", "badge"),
        Column("what", "Task", "prose", text=lambda row: f"{row['instrument']}: {row['what']}", detail="why"),
        Column("due_at", "When", "prose", text=when),
    ]
    return Table("due", "Coming due", rows, columns, f"Nothing in the next {DUE_DAYS} days.", per_page=8)
