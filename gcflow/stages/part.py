"""The tables of all units that share one version of one method, as they pass through the stages."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from gcflow.methods.schema import Method
from gcflow.site.setups import Setup

Floats = NDArray[np.float64]
ABOUT = ("u", "g", "role", "subject", "analyte", "at")
Words = str | ArrayLike | pd.Series


def ticks(times: pd.Series) -> NDArray[np.int64]:
    """Nanoseconds since 1970. An injection adds its place in the batch, so that equal times keep their order."""
    return np.asarray(times.dt.tz_localize(None), "datetime64[ns]").astype(np.int64)


def numbers(frame: pd.DataFrame, column: str) -> Floats:
    return np.asarray(frame[column], np.float64)


@dataclass
class Stated:
    """Values of one statistic. Most will pass, so they are kept lean until one needs words."""

    criterion: str
    about: pd.DataFrame
    value: Floats
    more: dict[str, Any]
    """One text for all, or a value for each."""
    outcome: NDArray[np.int8] = field(default_factory=lambda: np.empty(0, np.int8))
    worded: pd.DataFrame | None = None
    """gate_id and finding, by place among the values."""


@dataclass
class Part:
    """Each table is numbered from 0, and refers to the others by those numbers.

    units (u); injections (i); groups (g): injections of one unit, role and sample; cells (c): a group and
    an analyte; rows: an injection and an analyte; peaks: the named ones, by i.
    """

    method: Method
    setups: dict[str, Setup]
    decisions: list[dict[str, Any]]
    units: pd.DataFrame
    injections: pd.DataFrame
    groups: pd.DataFrame
    cells: pd.DataFrame
    rows: pd.DataFrame
    peaks: pd.DataFrame
    pending: list[Stated] = field(default_factory=list)
    judged: list[Stated] = field(default_factory=list)
    findings: list[pd.DataFrame] = field(default_factory=list)
    """The verdicts that are no pass, in words."""
    points: list[pd.DataFrame] = field(default_factory=list)
    """For the control charts."""

    def runs(self, criterion: str) -> bool:
        return criterion in self.method.criteria

    def state(
        self,
        criterion: str,
        about: pd.DataFrame,
        value: ArrayLike | pd.Series,
        *,
        detail: Words = "",
        missing: Words = "",
        **more: Any,
    ) -> None:
        """Put a statistic up for judgement, one value per row of `about`, if the method limits it.

        `about` has u, role, subject and at; also g and analyte where the statistic is about those.
        `detail` is said with any verdict; `missing` says what is lacking if there is no value.
        """
        if not self.runs(criterion) or about.empty:
            return
        words = {"detail": detail, "missing": missing} | more
        self.pending.append(
            Stated(
                criterion,
                about[[name for name in ABOUT if name in about]],
                np.broadcast_to(np.asarray(value, np.float64), len(about)),
                {name: own if isinstance(own, str) else pd.Series(own).array for name, own in words.items()},
            )
        )

    def state_by_case(self, gate: str, case: pd.Series, about: pd.DataFrame, value: pd.Series, **words: str) -> None:
        """Each row goes to the gate's case of its own name, if there is one, or else to the gate itself."""
        special = [name for name in case.unique() if f"{gate}.{name}" in self.method.gates]
        for name in special:
            self.state(f"{gate}.{name}", about[case == name], value[case == name], **words)
        rest = ~case.isin(special)
        self.state(gate, about[rest], value[rest], **words)

    def chart(self, name: str, criterion: str, about: pd.DataFrame, value: ArrayLike | pd.Series, n: Any = 0) -> None:
        """Points for a control chart whose first action limit is the criterion's: a range of n, or a bias."""
        if self.runs(criterion) and len(about):
            point = about[["instrument", "batch", "role", "subject", "analyte", "at", "tick"]]
            self.points.append(
                point.assign(
                    chart=name,
                    criterion=criterion,
                    value=np.asarray(value),
                    n=np.asarray(n) + np.zeros(len(point), int),
                )
            )

    def drop_measurements(self) -> None:
        """Once its results are made, only the units, the verdicts and the charts' points are needed."""
        self.injections = self.groups = self.cells = self.rows = self.peaks = pd.DataFrame()

    def of_role(self, *roles: str) -> pd.DataFrame:
        return self.cells[self.cells["role"].isin(roles)]

    def rows_of(self, cells: pd.DataFrame) -> pd.DataFrame:
        chosen = np.zeros(len(self.cells), bool)
        chosen[cells.index] = True
        return self.rows[chosen[self.rows["c"]]]

    def sheet(self, rows: pd.DataFrame, column: str) -> Floats:
        """A number from the sequence sheet, for each row."""
        return numbers(self.injections, column)[rows["i"].to_numpy()]

    def local_days(self, frame: pd.DataFrame, column: str) -> Floats:
        """Calendar days since 1970 in each row's own time zone."""
        days, zones = np.full(len(frame), np.nan), self.units["timezone"].to_numpy()[frame["u"].to_numpy()]
        for zone in self.units["timezone"].unique():
            local = frame[column][zones == zone].dt.tz_convert(zone).dt.tz_localize(None)
            days[zones == zone] = (local - pd.Timestamp(0)).dt.days
        return days
