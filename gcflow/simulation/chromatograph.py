"""What every simulated instrument shares: a clock, a drifting detector, and standards that are a little off."""

import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from math import exp, sqrt
from typing import Any, ClassVar

import numpy as np

from gcflow.simulation.model import Amounts, Batch, Cell, Declared, Injection, Mixture, Truth
from gcflow.simulation.traces import Column

FIRST_INJECTION = time(9)
DRIFT_MEMORY = timedelta(days=3)
RETENTION_DRIFT_PCT, RETENTION_JITTER_PCT = 0.4, 0.03
ROLE_CODES = {"calibration": "CAL", "check": "CHK", "control": "CTL", "system_check": "SYS", "blank": "BLK"}


@dataclass(frozen=True)
class Errors:
    """How imperfect the laboratory is."""

    share_of_declared: float = 0.2
    """Standards, volumes and readings are off by this share of their declared standard uncertainty."""
    drift_pct: float = 1.0
    """The standard deviation of the detector's sensitivity in the long run."""
    one_stock: bool = True
    """The levels of a calibration are diluted from one stock, and share its error."""


class Chromatograph(ABC):
    """An instrument and its operator. A subclass is one method's routine."""

    method: ClassVar[str]
    run_time: ClassVar[timedelta]
    replicates: ClassVar[int] = 3
    repeatability_pct: ClassVar[float] = 1.0
    declared: ClassVar[dict[str, Declared]] = {}
    """By budget component, the uncertainties that the method leaves to the lab."""
    area_per_nmol: ClassVar[float]
    columns: tuple[Column, ...]

    def __init__(self, name: str, errors: Errors | None = None, seed: int = 0) -> None:
        self.name, self.errors = name, errors or Errors()
        self.rng = np.random.default_rng([seed, zlib.crc32(name.encode())])
        self.sensitivity = self.rng.uniform(0.8, 1.2)
        self.mixtures: dict[str, Mixture] = {}
        """The standards in use, by what they are for."""
        self.certificates: list[Mixture] = []
        self.events: list[tuple[datetime, str]] = []
        self.batches: list[Batch] = []
        self.now = datetime.min
        self._drift_pct, self._retention_scale, self.lot, self._samples = 0.0, 1.0, 0, 0

    @abstractmethod
    def make_standards(self) -> None:
        """Fill `mixtures`."""

    @abstractmethod
    def calibrate(self) -> None: ...

    @abstractmethod
    def check(self) -> None:
        """What the method asks for on a day without a calibration."""

    @abstractmethod
    def control(self) -> None: ...

    @abstractmethod
    def sample(self, station: str, level: float = 1.0) -> None:
        """Take and analyse one sample. `level` scales the station's usual concentration."""

    def blank(self) -> None:
        self.inject("blank", "blank", {}, 1)

    def settings(self) -> dict[str, Any]:
        """The instrument's table in gcflow.toml."""
        return {"method": self.method, "retention_s": self.columns[0].retention_s}

    @property
    def batch(self) -> Batch:
        return self.batches[-1]

    def begin(self, day: date) -> None:
        """Open the day's batch. The first day also brings the standards."""
        self._pass_time(datetime.combine(day, FIRST_INJECTION) - self.now)
        self.batches.append(Batch(f"{self.name}/{day}"))
        self._retention_scale, self._samples = self.off_by(RETENTION_DRIFT_PCT), 0
        if not self.mixtures:
            self.renew_standards()

    def open_day(self, day: date, *, calibrate: bool, control: bool = False) -> None:
        """Everything that comes before the day's samples."""
        self.begin(day)
        if calibrate:
            self.calibrate()
        else:
            self.check()
        if control:
            self.control()

    def renew_standards(self) -> None:
        self.lot += 1
        self.make_standards()

    def note(self, event: str) -> None:
        self.events.append((self.now, event))
        self._pass_time(timedelta(minutes=5))

    def off_by(self, sigma_pct: float) -> float:
        return 1 + self.rng.normal() * sigma_pct / 100

    def type_b_factor(self, declared_pct: float) -> float:
        return self.off_by(declared_pct * self.errors.share_of_declared)

    def really(self, component: str, reading: float) -> float:
        """The true value behind a reading whose uncertainty the lab has declared."""
        size, kind = self.declared[component]
        if kind == "absolute":
            return reading + self.rng.normal() * size * self.errors.share_of_declared
        return reading * self.type_b_factor(size)

    def around(self, usual: float, spread: float = 0.3) -> float:
        """A concentration in the environment: log-normal, within two and a half spreads."""
        return usual * exp(spread * min(max(self.rng.normal(), -2.5), 2.5))

    def reading(self, low: float, high: float, decimals: int = 1) -> float:
        return round(self.rng.uniform(low, high), decimals)

    def mix(self, levels: dict[str, float], compounds: Iterable[str], unit: str, uncertainty_pct: float) -> None:
        """One mixture for each level, with every compound at that level."""
        stock = {compound: self.type_b_factor(uncertainty_pct / 2) for compound in compounds}
        for purpose, level in levels.items():
            if not self.errors.one_stock:
                stock = {compound: self.type_b_factor(uncertainty_pct / 2) for compound in stock}
            self.mixtures[purpose] = Mixture(
                name=f"{self.name}-{purpose}-lot{self.lot}",
                purpose=purpose,
                unit=unit,
                certified=dict.fromkeys(stock, level),
                actual={compound: level * error for compound, error in stock.items()},
                uncertainty_pct=uncertainty_pct,
                valid_until=self.now.date() + timedelta(days=400),
            )
            self.certificates.append(self.mixtures[purpose])

    def new_sample(self, station: str, true_mg_m3: Amounts) -> str:
        """Name a sample, and keep its truth."""
        self._samples += 1
        name = f"{station}-{self.now:%m%d}-{self._samples}"
        self.batch.truth += [Truth(name, station, analyte, value) for analyte, value in true_mg_m3.items()]
        return name

    def inject(self, role: str, sample: str, carbon_nmol: Amounts, times: int, **cells: Cell) -> None:
        for _ in range(times):
            gain = self.area_per_nmol * self.sensitivity * (1 + self._drift_pct / 100)
            gain *= self.off_by(self.repeatability_pct)
            injections = self.batch.injections
            of = cells.get("standard") or cells.get("station") or "air"
            injections.append(
                Injection(
                    at=self.now,
                    role=role,
                    sample=sample,
                    cells=cells,
                    areas={compound: gain * amount for compound, amount in carbon_nmol.items()},
                    retention_scale=self._retention_scale * self.off_by(RETENTION_JITTER_PCT),
                    name=f"{len(injections) + 1:03}_{ROLE_CODES.get(role, 'SMP')}_{of}_{sample}",
                )
            )
            self._pass_time(self.run_time)

    def _pass_time(self, elapsed: timedelta) -> None:
        """The sensitivity wanders, and tends back to where it was."""
        kept = exp(-abs(elapsed) / DRIFT_MEMORY)
        self._drift_pct = kept * self._drift_pct + self.errors.drift_pct * sqrt(1 - kept**2) * self.rng.normal()
        self.now += elapsed
