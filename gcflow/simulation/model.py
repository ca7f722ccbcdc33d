"""What a simulated laboratory makes, before it is written to files."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

ZONE = ZoneInfo("Europe/Moscow")
"""The simulation's times are wall-clock times here. The zone has no summer time."""
Amounts = dict[str, float]
Cell = str | float | datetime


@dataclass
class Mixture:
    """A standard: what its certificate says, and what it really holds."""

    name: str
    purpose: str
    unit: str
    certified: Amounts
    actual: Amounts
    uncertainty_pct: float
    valid_until: date


@dataclass
class Injection:
    at: datetime
    role: str
    sample: str
    cells: dict[str, Cell]
    """Its other cells in the sequence sheet."""
    areas: Amounts
    """In µV·s, before the detector's noise."""
    retention_scale: float
    name: str

    def lose(self, share: float) -> None:
        """Part of it did not reach the column."""
        self.areas = {compound: (1 - share) * area for compound, area in self.areas.items()}


class Truth(NamedTuple):
    sample: str
    station: str
    analyte: str
    true_mg_m3: float


@dataclass
class Batch:
    """One instrument's day."""

    name: str
    injections: list[Injection] = field(default_factory=list)
    truth: list[Truth] = field(default_factory=list)


class Declared(NamedTuple):
    """A type B standard uncertainty, as a method file's [budget] has it."""

    size: float
    kind: str = "relative_pct"


class File(NamedTuple):
    name: str
    content: bytes
    written_at: datetime | None = None
