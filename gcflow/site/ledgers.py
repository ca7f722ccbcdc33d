"""The sheets that belong to the whole site: standards, events and other laboratories' results."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from gcflow.aliases import Fields
from gcflow.errors import ConfigError, InputError, did_you_mean
from gcflow.site.folder import Site
from gcflow.site.sheets import Row, SheetKind, read_sheet, sheet_kind

KNOWN_EVENTS = ("column_change", "repair", "detector_wash", "catalyst_activation", "conditions_change")


@dataclass
class Ledgers:
    standards: dict[str, list[Fields]] = field(default_factory=dict)
    events: list[Fields] = field(default_factory=list)
    events_are_whole: bool = False
    """If not, an event that is missing from the sheet may only be unreadable."""
    comparisons: list[Fields] = field(default_factory=list)
    problems: list[InputError] = field(default_factory=list)
    notes: list[InputError] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)


def read_ledgers(site: Site) -> Ledgers:
    """Wrong rows are set aside. A sheet that is unusable as a whole stops the run, since all batches need it."""
    ledgers = Ledgers()
    _take_standards(site, ledgers, *_read(site, "standards", ledgers))
    if not ledgers.files:
        raise ConfigError(f"{site.folder} has no standards.csv. List the certified mixtures there.")
    known_problems, (file, rows) = len(ledgers.problems), _read(site, "events", ledgers)
    _take_events(site, ledgers, file, rows)
    ledgers.events_are_whole = bool(file) and len(ledgers.problems) == known_problems
    _take_comparisons(site, ledgers, *_read(site, "comparisons", ledgers))
    return ledgers


def _read(site: Site, kind: SheetKind, ledgers: Ledgers) -> tuple[str, list[Row]]:
    paths = [path for path in sorted(site.folder.iterdir()) if sheet_kind(path.name) == kind and path.is_file()]
    if len(paths) > 1:
        raise ConfigError(f"{site.folder} has both {paths[0].name} and {paths[1].name}. Keep one.")
    if not paths:
        return "", []
    try:
        sheet = read_sheet(paths[0].read_bytes(), paths[0].name, kind, site.sheet_options)
    except InputError as error:
        raise ConfigError(str(error)) from None
    ledgers.files.append(paths[0])
    ledgers.notes += sheet.notes
    return paths[0].name, sheet.rows


def _take_standards(site: Site, ledgers: Ledgers, file: str, rows: list[Row]) -> None:
    """A standard with a wrong row is set aside whole: without that row it would pass for another mixture."""
    spoiled, seen = set(), Counter[tuple[str, str | None]]()
    for row in rows:
        values, problems = row.values, list(row.problems)
        if not problems:
            analyte = site.analyte(values["analyte"])
            seen[values["standard"], analyte] += 1
            cause = ""
            if analyte is None:
                cause = site.unknown_analyte(values["analyte"])
            elif seen[values["standard"], analyte] > 1:
                cause = f"{values['standard']!r} lists {analyte} twice; a new certificate needs a new name"
            elif values["value"] < 0 or values.get("uncertainty_pct", 0) < 0:
                cause = "a certified value or its uncertainty is negative"
            if cause:
                problems.append(InputError(file, cause, "Correct the row.", row.number))
            ledgers.standards.setdefault(values["standard"], []).append(values | {"analyte": analyte})
        if problems:
            ledgers.problems += problems
            spoiled.add(values.get("standard"))
    ledgers.standards = {name: listed for name, listed in ledgers.standards.items() if name not in spoiled}


def _take_events(site: Site, ledgers: Ledgers, file: str, rows: list[Row]) -> None:
    watched = {event for method in site.methods.values() for g in method.gates.values() for event in g.events}
    known = watched | set(KNOWN_EVENTS)
    for row in rows:
        ledgers.problems += row.problems
        if row.problems:
            continue
        instrument, event = row.values["instrument"], row.values["event"]
        if instrument not in site.config.instruments:
            cause = f"unknown instrument {instrument!r}{did_you_mean(instrument, site.config.instruments)}"
            ledgers.problems.append(InputError(file, cause, "Use a name from gcflow.toml.", row.number))
            continue
        if event not in known:
            cause = f"no gate watches the event {event!r}{did_you_mean(event, known)}"
            ledgers.notes.append(InputError(file, cause, "It is recorded and has no effect.", row.number))
        ledgers.events.append(row.values)


def _take_comparisons(site: Site, ledgers: Ledgers, file: str, rows: list[Row]) -> None:
    for row in rows:
        ledgers.problems += row.problems
        if row.problems:
            continue
        if analyte := site.analyte(row.values["analyte"]):
            ledgers.comparisons.append(row.values | {"analyte": analyte})
        else:
            cause = site.unknown_analyte(row.values["analyte"])
            ledgers.problems.append(InputError(file, cause, "Correct the row.", row.number))
