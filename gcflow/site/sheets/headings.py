"""Finds the row of headings, and tells known columns from slips and from unrelated ones."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from fractions import Fraction
from functools import cache, lru_cache
from itertools import islice

from gcflow.errors import InputError
from gcflow.site.sheets.columns import COLUMNS
from gcflow.site.sheets.grid import Cell, Line
from gcflow.site.sheets.model import Column, SheetKind
from gcflow.site.sheets.units import FACTORS, NEEDS_NO_UNIT, SIGNAL_UNITS, split_unit
from gcflow.text.names import fold_name

MAX_TITLE_ROWS = 50
_LONGEST_HEADING = 120
_REMARKS = tuple(
    map(fold_name, ("comment", "note", "remark", "operator", "примеч", "коммент", "оператор", "исполнитель"))
)
_COUNTERS = frozenset(map(fold_name, ("", "№", "№ п/п", "N", "analyst", "аналитик", "Unnamed: 0")))
_CLOSE, _NEARLY_THE_SAME = 0.75, 0.88
_HOW_TO_IGNORE = "If gcflow is not to read it, begin its heading with #."


@dataclass(frozen=True)
class Heading:
    """What a heading says of the cells under it."""

    column: Column
    factor: Fraction | None = None
    """Converts the unit that the heading names to the column's; None if it names none that converts."""
    unit: str | None = None
    """The value that the heading gives to the sheet's `unit` column, as 'value, ppm' does."""


@dataclass(frozen=True)
class Field:
    """A known column in a sheet. A time has two positions where date and time of day are kept apart."""

    heading: Heading
    positions: tuple[int, ...]


@cache
def _known(kind: SheetKind) -> dict[str, Heading]:
    """Every accepted heading, folded. One that is complete wins over one that lacks its unit."""
    known: dict[str, Heading] = {}
    for column in COLUMNS[kind].values():
        factors = FACTORS[column.unit] if column.unit else {}
        for title in map(fold_name, column.titles or (column.name,)):
            known.setdefault(title, Heading(column))
        for title in map(fold_name, _titles(column)):
            known |= {title + name: Heading(column, factor) for name, factor in factors.items()}
            if column.unit in ("amount", "signal"):
                units = SIGNAL_UNITS if column.unit == "signal" else COLUMNS[kind]["unit"].choices
                known |= {title + name: Heading(column, unit=unit) for name, unit in units.items()}
        known[fold_name(column.name)] = Heading(column, Fraction(1))
    return known


def _titles(column: Column) -> tuple[str, ...]:
    """The names of a column, all without a unit."""
    return (column.name.removesuffix(f"_{column.unit}"), *column.titles)


@lru_cache(maxsize=4096)
def _recognise(kind: SheetKind, text: str) -> Heading | None:
    return _known(kind).get(fold_name(text))


def _texts(line: Line) -> list[str]:
    return [cell[:_LONGEST_HEADING] if isinstance(cell, str) else _shown(cell) for cell in line.cells]


def _shown(cell: Cell) -> str:
    return str(getattr(cell, "shown", "?"))


def _headings(kind: SheetKind, line: Line) -> list[Heading | None]:
    texts = _texts(line)
    # '# injection' in the first cell is how some programs mark the row of headings.
    return [
        None if position and text.startswith("#") else _recognise(kind, text)
        for position, text in enumerate(texts)
    ]


def _missing(kind: SheetKind, headings: Iterable[Heading | None]) -> list[str]:
    found = {heading.column.name for heading in headings if heading}
    found |= {"unit" for heading in headings if heading and heading.unit}
    missing = [repr(name) for name, column in COLUMNS[kind].items() if column.required and name not in found]
    if kind == "peaks" and not found & {"area", "height"}:
        missing.append("'area' or 'height'")
    return missing


@dataclass(frozen=True, order=True)
class Candidate:
    """The row most like a row of headings. Better candidates compare greater."""

    complete: bool
    known_columns: int
    index: int


def find_headings(kind: SheetKind, lines: Iterable[Line]) -> Candidate:
    """The first row that has all the required columns, else the row that has the most known ones."""
    best = Candidate(False, 0, 0)
    for index, line in enumerate(islice(lines, MAX_TITLE_ROWS + 1)):
        headings = [heading for heading in _headings(kind, line) if heading]
        if not _missing(kind, headings):
            return Candidate(True, len(headings), index)
        if len(headings) > best.known_columns:
            best = Candidate(False, len(headings), index)
    return best


def with_units_row(header: Line, below: Line) -> Line | None:
    """The two rows as one, if the lower holds nothing but the units of the headings above it."""
    pairs = [(position, text) for position, text in enumerate(_texts(below)) if text]
    if not all(position < len(header.cells) and fold_name(text) in _unit_names() for position, text in pairs):
        return None
    texts = _texts(header)
    for position, unit in pairs:
        texts[position] += f", {unit}"
    return header._replace(cells=list(texts))


@cache
def _unit_names() -> frozenset[str]:
    amounts = COLUMNS["standards"]["unit"].choices
    return frozenset(SIGNAL_UNITS).union(amounts, *FACTORS.values())


def read_headings(
    kind: SheetKind, header: Line, body: Sequence[Line], file: str
) -> tuple[list[Field], list[InputError]]:
    """The known columns, and a note for each unrelated one. Raises InputError for any that is in doubt."""
    texts, headings = _texts(header), _headings(kind, header)
    present = frozenset(heading.column.name for heading in headings if heading)
    fields: dict[str, Field] = {}
    notes = []
    for position, (text, heading) in enumerate(zip(texts, headings, strict=True)):
        if heading is None:
            if not _is_remark(text):
                notes.append(_unknown(kind, text, present, file, header.number))
            continue
        column = heading.column
        if _lacks_unit(heading) and not all(_has_unit(line.cell(position)) for line in body):
            cause = f"the column {text!r} does not name its unit; did you mean {column.name!r}?"
            raise InputError(file, cause, "Put the unit in the heading.", header.number)
        earlier = fields[column.name].positions if column.name in fields else ()
        if len(earlier) > (column.type == "time"):
            cause = f"the columns {texts[earlier[0]]!r} and {text!r} both mean {column.name!r}"
            raise InputError(file, cause, "Keep one, and begin the other's heading with #.", header.number)
        fields[column.name] = Field(heading, (*earlier, position))
    if missing := _missing(kind, headings):
        cause = f"there is no column {' and no '.join(missing)}"
        raise InputError(file, cause, f"Add it to the headings: {_listed(texts)}.", header.number)
    return list(fields.values()), notes


def _listed(texts: list[str]) -> str:
    return ", ".join(filter(None, texts))[:300]


def _is_remark(text: str) -> bool:
    folded = fold_name(text)
    return text.startswith("#") or folded in _COUNTERS or folded.startswith(_REMARKS)


def _lacks_unit(heading: Heading) -> bool:
    unit = heading.column.unit
    return unit is not None and unit not in NEEDS_NO_UNIT and heading.factor is None


def _has_unit(cell: Cell) -> bool:
    if isinstance(cell, str):
        return not any(map(str.isdigit, cell)) or bool(split_unit(cell)[1])
    return getattr(cell, "percent", False)


def _unknown(kind: SheetKind, text: str, present: frozenset[str], file: str, row: int) -> InputError:
    """The note on an unrelated column. A possible slip is raised: to ignore it could change results."""
    meant = _meant(kind, fold_name(text), present)
    if meant is None:
        return InputError(file, f"the column {text!r} is not known and was not read", _HOW_TO_IGNORE, row)
    column = COLUMNS[kind][meant]
    remedy = "Rename it, with its numbers in that unit." if FACTORS.get(column.unit or "") else "Rename it."
    cause = f"the column {text!r} is not known; did you mean {meant!r}?"
    raise InputError(file, cause, f"{remedy} {_HOW_TO_IGNORE}", row)


@lru_cache(maxsize=1024)
def _meant(kind: SheetKind, folded: str, present: frozenset[str]) -> str | None:
    """The column for which a heading may be a slip. Beside that very column, it must be nearly the same."""
    suspects = []
    for name, column in COLUMNS[kind].items():
        titles = [fold_name(title) for title in (name, *_titles(column))]
        likeness = max(_likeness(folded, title) for title in titles)
        if name in present:
            suspect = likeness >= _NEARLY_THE_SAME
        else:
            suspect = (
                likeness >= _CLOSE
                or any(fold_name(stem) in folded for stem in column.stems)
                or any(folded.startswith(title) for title in titles if column.type == "number" and title[1:])
                or (len(folded) >= 4 and fold_name(name).startswith(folded))
            )
        if suspect:
            suspects.append((likeness, name))
    return max(suspects)[1] if suspects else None


def _likeness(first: str, second: str) -> float:
    """From 0 to 1. Short words share letters by chance, so they must differ by a single slip."""
    ratio = SequenceMatcher(None, first, second).ratio()
    return ratio if min(len(first), len(second)) > 3 or sorted(first) == sorted(second) or ratio > 0.85 else 0
