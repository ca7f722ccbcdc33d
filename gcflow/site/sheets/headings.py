"""Finds the row of headings, and which known column each heading names."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from itertools import islice

from gcflow.errors import InputError
from gcflow.site.sheets.columns import COLUMNS, titles_of
from gcflow.site.sheets.grid import Cell, Line
from gcflow.site.sheets.model import Column, SheetKind
from gcflow.site.sheets.units import FACTORS, NEEDS_NO_UNIT, SIGNAL_UNITS, split_unit
from gcflow.site.sheets.unknown import is_remark, unknown_column
from gcflow.text.names import fold_name

MAX_TITLE_ROWS = 50
_LONGEST_HEADING = 120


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
        for title in map(fold_name, titles_of(column)):
            known.setdefault(title, Heading(column))
            known |= {title + name: Heading(column, factor) for name, factor in factors.items()}
            if column.unit in ("amount", "signal"):
                units = SIGNAL_UNITS if column.unit == "signal" else COLUMNS[kind]["unit"].choices
                known |= {title + name: Heading(column, unit=unit) for name, unit in units.items()}
        for same_unit in ("", *(name for name, factor in factors.items() if factor == 1)):
            known[fold_name(column.name) + same_unit] = Heading(column, Fraction(1))
    return known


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
        None if position and text.startswith("#") else _recognise(kind, text) for position, text in enumerate(texts)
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


def with_second_row(kind: SheetKind, header: Line, below: Line) -> Line | None:
    """The two rows as one, if the lower holds only units, or the headings that the upper one groups."""
    lower = _texts(below)
    texts = _texts(header) + [""] * (len(lower) - len(header.cells))
    for position, text in enumerate(lower):
        if not fold_name(text) or text == texts[position]:
            continue
        upper = _recognise(kind, texts[position])
        if upper and _names_unit(upper, text):
            continue
        if fold_name(text) in _unit_names() and (upper is None or upper.column.type == "number"):
            texts[position] += f", {text}"
        elif upper is None and _recognise(kind, text):
            texts[position] = text
        else:
            return None
    return header._replace(cells=list(texts), width=max(header.width, len(texts)))


def _names_unit(heading: Heading, unit: str) -> bool:
    factor = FACTORS.get(heading.column.unit or "", {}).get(fold_name(unit))
    return factor is not None and factor == heading.factor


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
    lower_case = {text.lower() for text in texts}
    fields: dict[str, Field] = {}
    notes = []
    for position, (text, heading) in enumerate(zip(texts, headings, strict=True)):
        if heading is None:
            if not is_remark(text):
                notes.append(unknown_column(kind, text, present, file, header.number))
            continue
        column = heading.column
        if column.type in ("text", "choice") and text.lower() != column.name and column.name in lower_case:
            cause = f"the column {text!r} was not read, since there is a column {column.name!r}"
            notes.append(InputError(file, cause, "Begin its heading with # to say so.", header.number))
            continue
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


def _lacks_unit(heading: Heading) -> bool:
    unit = heading.column.unit
    return unit is not None and unit not in NEEDS_NO_UNIT and heading.factor is None


def _has_unit(cell: Cell) -> bool:
    if isinstance(cell, str):
        return not any(map(str.isdigit, cell)) or bool(split_unit(cell)[1])
    return getattr(cell, "percent", False)
