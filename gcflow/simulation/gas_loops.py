"""The routines that inject a gas from a loop: carbon monoxide, hexane to decane, and methane."""

from datetime import date, timedelta
from typing import ClassVar

from gcflow.simulation.chromatograph import Chromatograph
from gcflow.simulation.model import Amounts, Cell, Declared, Mixture
from gcflow.simulation.physics import AIR_OXYGEN_PCT, ATMOSPHERE_KPA, carbon_in_loop, mg_m3
from gcflow.simulation.traces import Column


def _in_loop(ppm: Amounts, pressure_kpa: float = ATMOSPHERE_KPA) -> Amounts:
    return {compound: carbon_in_loop(compound, value, pressure_kpa) for compound, value in ppm.items()}


def ppm_levels(*ppm: int) -> dict[str, float]:
    return {f"{level}ppm": level for level in ppm}


class CarbonMonoxide(Chromatograph):
    """Flue gas, through a methaniser."""

    method = "pnd-f-13.1.5-97"
    run_time = timedelta(minutes=4)
    area_per_nmol = 40_000
    columns = (Column({"carbon_monoxide": 95.0}, run_s=180, first_sigma_s=2.0, broadening=0.005),)
    levels: ClassVar = ppm_levels(120)

    def make_standards(self) -> None:
        self.mix(self.levels, ["carbon_monoxide"], "ppm", 4)
        self.mix({"control": 80}, ["carbon_monoxide"], "ppm", 4)

    def _inject_standard(self, role: str, mixture: Mixture, times: int, part: str = "") -> None:
        name = f"{role}-{part or mixture.purpose}"
        self.inject(role, name, _in_loop(mixture.actual), times, standard=mixture.name)

    def calibrate(self) -> None:
        for level in self.levels:
            self._inject_standard("calibration", self.mixtures[level], 3)

    def check(self) -> None:
        self._inject_standard("check", self.mixtures["120ppm"], 3)

    def control(self) -> None:
        for part in "ab":
            self._inject_standard("control", self.mixtures["control"], 3, part)

    def sample(self, station: str, level: float = 1.0) -> None:
        ppm = self.around(100 * level, 0.25)
        name = self.new_sample(station, {"carbon_monoxide": mg_m3("carbon_monoxide", ppm)})
        self.inject("sample", name, _in_loop({"carbon_monoxide": ppm}), self.replicates, station=station)


class Alkanes(Chromatograph):
    """Hexane to decane, calibrated on methane. The loop holds less on a day of low pressure."""

    method = "pnd-f-13.1-2-3.24-98"
    run_time = timedelta(minutes=9)
    area_per_nmol = 60_000
    declared: ClassVar = {"pressure": Declared(0.2, "absolute"), "relative_sensitivity": Declared(2.0)}
    columns = (
        Column(
            {"methane": 40.0, "hexane": 80.0, "heptane": 112.0, "octane": 160.0, "nonane": 256.0, "decane": 432.0},
            run_s=540,
            first_sigma_s=1.0,
            broadening=0.01,
        ),
    )
    levels: ClassVar = ppm_levels(10, 50, 150, 500, 1400)
    usual_ppm: ClassVar = {"hexane": 12.0, "heptane": 8.0, "octane": 5.0, "nonane": 3.0, "decane": 2.0}
    TRAP_LASTS = 10

    def begin(self, day: date) -> None:
        super().begin(day)
        self.room = {
            "pressure_kpa": self.reading(97, 103),
            "lab_temperature_c": self.reading(19, 24),
            "lab_humidity_pct": self.reading(35, 60, 0),
            "mains_voltage_v": self.reading(214, 228, 0),
            "mains_frequency_hz": self.reading(49.9, 50.1),
        }
        self._pressure_kpa = self.really("pressure", self.room["pressure_kpa"])
        self._traps_changed_after: int | None = None

    def make_standards(self) -> None:
        self.mix(self.levels, ["methane"], "ppm", 4)
        self.mix({"control": 15}, ["hexane"], "ppm", 3)
        self._response = {compound: self.really("relative_sensitivity", 1.0) for compound in self.usual_ppm}

    def _inject_gas(self, role: str, name: str, ppm: Amounts, times: int, **cells: Cell) -> None:
        seen = {compound: value * self._response.get(compound, 1.0) for compound, value in ppm.items()}
        self.inject(role, name, _in_loop(seen, self._pressure_kpa), times, **cells, **self.room)

    def _inject_standard(self, role: str, mixture: Mixture, times: int) -> None:
        self._inject_gas(role, f"{role}-{mixture.purpose}", mixture.actual, times, standard=mixture.name)

    def calibrate(self) -> None:
        for level in self.levels:
            self._inject_standard("calibration", self.mixtures[level], 5)

    def check(self) -> None:
        self._inject_standard("check", self.mixtures["150ppm"], 3)

    def control(self) -> None:
        self._inject_standard("control", self.mixtures["control"], 3)

    def blank(self) -> None:
        self._inject_gas("blank", "blank", {}, 1, matrix="ambient")

    def sample(self, station: str, level: float = 1.0) -> None:
        """A station whose name begins with 'shop' is a workplace, whose results are stated at 20 °C."""
        done, changed = len(self.batch.injections), self._traps_changed_after
        if changed is None or done + self.replicates - changed > self.TRAP_LASTS:
            self.note("cartridge_change")
            self._traps_changed_after = done
        matrix, stated_at_c = ("workplace", 20.0) if station.startswith("shop") else ("emission", 0.0)
        vapour = self.around(level, 0.25)
        ppm = {compound: self.around(usual * vapour, 0.1) for compound, usual in self.usual_ppm.items()}
        name = self.new_sample(station, {c: mg_m3(c, value, stated_at_c) for c, value in ppm.items()})
        cells: dict[str, Cell] = {"station": station, "matrix": matrix, "sampled_at": self.now - timedelta(hours=2)}
        self._inject_gas("sample", name, ppm | {"methane": 2.0}, self.replicates, **cells)


class Methane(Chromatograph):
    """Wet engine exhaust from bags, stated dry and at a reference oxygen content. It is calibrated daily."""

    method = "iso-25139"
    run_time = timedelta(minutes=3)
    replicates = 1
    repeatability_pct = 0.5
    area_per_nmol = 20_000
    declared: ClassVar = {"water": Declared(0.5, "absolute"), "oxygen": Declared(0.2, "absolute")}
    columns = (Column({"methane": 42.0, "ethane": 66.0}, run_s=120, first_sigma_s=0.8, broadening=0.01),)
    levels: ClassVar = ppm_levels(20, 420, 840, 1260, 1680)
    BETWEEN_LABORATORIES_PCT = 10.0
    OXYGEN_REF_PCT = 5.0
    _ends_measured = False

    def make_standards(self) -> None:
        self.mix(self.levels, ["methane"], "ppm", 0.6)
        self.mix({"low": 200, "high": 1800}, ["methane"], "ppm", 1.5)
        self._sampling_bias = self.type_b_factor(self.BETWEEN_LABORATORIES_PCT)

    def _inject_standard(self, role: str, mixture: Mixture, times: int) -> None:
        leak = {"leak_pct": self.reading(0.1, 0.8)} if role == "system_check" else {}
        name = f"{role.replace('_', '-')}-{mixture.purpose}"
        self.inject(role, name, _in_loop(mixture.actual), times, standard=mixture.name, **leak)

    def calibrate(self) -> None:
        """The first calibration also measures the detection limit and the repeatability at the span."""
        lowest, *_, top = self.levels
        for level in self.levels:
            times = 20 if level in (lowest, top) and not self._ends_measured else 10
            self._inject_standard("calibration", self.mixtures[level], times)
        self._ends_measured = True
        for gas in ("low", "high"):
            self._inject_standard("system_check", self.mixtures[gas], 1)

    def check(self) -> None:
        self.calibrate()

    def control(self) -> None:
        """The method has no control sample; a cleaned bag is analysed instead."""
        self.blank()

    def sample(self, station: str, level: float = 1.0) -> None:
        water_pct, oxygen_pct = self.reading(9, 13), self.reading(7, 9)
        stated_ppm = self.around(900 * level, 0.2)
        excess_air = (AIR_OXYGEN_PCT - self.OXYGEN_REF_PCT) / (AIR_OXYGEN_PCT - self.really("oxygen", oxygen_pct))
        wet_ppm = stated_ppm / excess_air * (1 - self.really("water", water_pct) / 100) * self._sampling_bias
        self.inject(
            "sample",
            self.new_sample(station, {"methane": mg_m3("methane", stated_ppm)}),
            _in_loop({"methane": wet_ppm, "ethane": self.around(0.05 * wet_ppm)}),
            self.replicates,
            station=station,
            sampled_at=self.now - timedelta(hours=20),
            container="pvf",
            sampling_duration_min=30,
            water_pct=water_pct,
            oxygen_pct=oxygen_pct,
            oxygen_ref_pct=self.OXYGEN_REF_PCT,
        )
