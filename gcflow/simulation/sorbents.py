"""The routines that trap a volume of gas on a sorbent: solvent extracts, and thermally desorbed tubes."""

from datetime import date, timedelta
from typing import Any, ClassVar

from gcflow.methods.loading import shipped
from gcflow.simulation.chromatograph import Chromatograph, Errors
from gcflow.simulation.model import Amounts, Cell, Declared, Mixture
from gcflow.simulation.physics import carbon_in_mass, trapped_mg
from gcflow.simulation.traces import Column

NG_PER_MG = 1e6


def _in_solution(mg_ml: Amounts, volume_ul: float) -> Amounts:
    return {compound: carbon_in_mass(compound, value * volume_ul * 1000) for compound, value in mg_ml.items()}


class Aromatics(Chromatograph):
    """Benzene to styrene, washed from charcoal with a solvent."""

    method = "pnd-f-13.1.7-97"
    run_time = timedelta(minutes=10)
    repeatability_pct = 1.5
    area_per_nmol = 30_000
    declared: ClassVar = {"sampled_volume": Declared(2.9), "extract_volume": Declared(1.0), "recovery": Declared(3.0)}
    columns = (
        Column(
            {"benzene": 130.0, "toluene": 205.0, "m_p_xylene": 310.0, "o_xylene": 365.0, "styrene": 440.0},
            run_s=540,
            first_sigma_s=1.2,
            broadening=0.004,
        ),
    )
    levels: ClassVar = {"low": 0.02, "mid": 0.1, "high": 0.5}
    usual_mg_m3: ClassVar = {"benzene": 6.0, "toluene": 35.0, "m_p_xylene": 20.0, "o_xylene": 9.0, "styrene": 5.0}

    def make_standards(self) -> None:
        self.mix(self.levels, self.usual_mg_m3, "mg/ml", 3)
        self.mix({"control": 20}, self.usual_mg_m3, "mg/m3", 6)

    def _inject_standard(self, role: str, mixture: Mixture, times: int) -> None:
        self.inject(role, f"{role}-{mixture.purpose}", _in_solution(mixture.actual, 1.0), times, standard=mixture.name)

    def calibrate(self) -> None:
        for level in self.levels:
            self._inject_standard("calibration", self.mixtures[level], 3)

    def check(self) -> None:
        for level in ("low", "high"):
            self._inject_standard("check", self.mixtures[level], 3)

    def control(self) -> None:
        mixture = self.mixtures["control"]
        for part in "ab":
            self._analyse("control", f"control-{part}", mixture.actual, standard=mixture.name)

    def sample(self, station: str, level: float = 1.0) -> None:
        true_mg_m3 = {compound: self.around(usual * level) for compound, usual in self.usual_mg_m3.items()}
        name = self.new_sample(station, true_mg_m3)
        self._analyse("sample", name, true_mg_m3, station=station, sampled_at=self.now - timedelta(hours=4))

    def _analyse(self, role: str, name: str, normal_mg_m3: Amounts, **cells: Cell) -> None:
        volume_l, temperature_c, pressure_kpa = self.reading(9, 11), self.reading(20, 45), self.reading(97, 103)
        extract_ml, recovery = 2.0, 0.93
        drawn_l = self.really("sampled_volume", volume_l)
        per_ml = self.really("recovery", recovery) / self.really("extract_volume", extract_ml)
        mg_ml = {
            c: trapped_mg(value, drawn_l, temperature_c, pressure_kpa) * per_ml for c, value in normal_mg_m3.items()
        }
        self.inject(
            role,
            name,
            _in_solution(mg_ml, 1.0),
            self.replicates,
            **cells,
            sample_volume_l=volume_l,
            sample_temperature_c=temperature_c,
            sample_pressure_kpa=pressure_kpa,
            extract_volume_ml=extract_ml,
            recovery=recovery,
        )


class Tubes(Chromatograph):
    """Ambient air on sorbent tubes, desorbed on to two columns at once. Retention is the method's own tables'."""

    method = "niigp-1995"
    run_time = timedelta(minutes=50)
    replicates = 2
    repeatability_pct = 2.0
    area_per_nmol = 400_000
    levels: ClassVar = {"low": 0.01, "mid": 0.05, "high": 0.25}
    ASPIRATOR_PCT, SYRINGE_PCT = 4.04, 1.44
    SECOND_NAPHTHALENE_S: ClassVar = {"vocol": 2300.0, "hp-1": 2250.0}
    SECOND_TRICHLOROETHYLENE: ClassVar = {"vocol": 0.315, "hp-1": 0.212}
    """The method prints no retention for it on the second columns."""
    usual_mg_m3: ClassVar = {"benzene": 0.02, "toluene": 0.04, "m_p_xylene": 0.025, "chloroform": 0.015}
    OTHERS_MG_M3 = 0.008

    def __init__(self, name: str, errors: Errors | None = None, seed: int = 0, column: str = "vs-101") -> None:
        super().__init__(name, errors, seed)
        method = shipped(self.method)
        self.column, first = column, method.columns[column]
        self._compounds, self._second = method.analytes, str(first.second)
        self._reported_as = {member: total for total, members in first.sums.items() for member in members}
        relative = method.columns[self._second].relative | {
            "trichloroethylene": self.SECOND_TRICHLOROETHYLENE[self._second]
        }
        times = (
            {compound: first.rt_s[self._reported_as.get(compound, compound)] for compound in self._compounds},
            {compound: share * self.SECOND_NAPHTHALENE_S[self._second] for compound, share in relative.items()},
        )
        self.columns = tuple(Column(own, run_s=3000, first_sigma_s=1.0, broadening=0.0001) for own in times)

    def settings(self) -> dict[str, Any]:
        return {
            "method": self.method,
            "column": self.column,
            "channel": "Ch1",
            "second_channel": "Ch2",
            "second_retention_s": {"naphthalene": self.SECOND_NAPHTHALENE_S[self._second]},
        }

    def begin(self, day: date) -> None:
        super().begin(day)
        self.room = {"lab_temperature_c": self.reading(19, 24), "lab_humidity_pct": self.reading(35, 60, 0)}

    def make_standards(self) -> None:
        self.mix(self.levels, self._compounds, "mg/ml", 3)
        self.mix({"control": 0.05}, ["benzene", "decane", "chloroform"], "mg/m3", 6)
        self._syringe = self.type_b_factor(self.SYRINGE_PCT)

    def _inject_standard(self, role: str, mixture: Mixture, times: int) -> None:
        volume_ul = 2.0
        carbon = _in_solution(mixture.actual, volume_ul * self._syringe)
        cells: dict[str, Cell] = {"standard": mixture.name, "injected_volume_ul": volume_ul, **self.room}
        self.inject(role, f"{role}-{mixture.purpose}", carbon, times, **cells)

    def calibrate(self) -> None:
        for level in self.levels:
            self._inject_standard("calibration", self.mixtures[level], 5)

    def check(self) -> None:
        self._inject_standard("check", self.mixtures["mid"], 1)

    def control(self) -> None:
        mixture = self.mixtures["control"]
        self._analyse("control", "control", mixture.actual, 1, standard=mixture.name)

    def sample(self, station: str, level: float = 1.0) -> None:
        traffic = self.around(level, 0.15)
        air = {c: self.around(self.usual_mg_m3.get(c, self.OTHERS_MG_M3) * traffic, 0.15) for c in self._compounds}
        reported: Amounts = {}
        for compound, value in air.items():
            analyte = self._reported_as.get(compound, compound)
            reported[analyte] = reported.get(analyte, 0.0) + value
        name = self.new_sample(station, reported)
        self._analyse("sample", name, air, self.replicates, station=station, sampled_at=self.now - timedelta(hours=3))

    def _analyse(self, role: str, name: str, normal_mg_m3: Amounts, tubes: int, **cells: Cell) -> None:
        """Parallel tubes are drawn by one aspirator, and share its error."""
        temperature_c, pressure_kpa = self.reading(-5, 25), self.reading(97, 103)
        aspirator = self.type_b_factor(self.ASPIRATOR_PCT)
        for _ in range(tubes):
            volume_l = self.reading(4.8, 5.2, 2)
            carbon = {
                c: carbon_in_mass(c, NG_PER_MG * trapped_mg(value, volume_l * aspirator, temperature_c, pressure_kpa))
                for c, value in normal_mg_m3.items()
            }
            self.inject(
                role,
                name,
                carbon,
                1,
                **cells,
                **self.room,
                sample_volume_l=volume_l,
                sample_temperature_c=temperature_c,
                sample_pressure_kpa=pressure_kpa,
                sampling_flow_ml_min=150,
            )
