"""The stored budgets against the same measurement models in GTC."""

import math

import pytest
from GTC import reporting, type_a, ureal

from tests.lab import METHANE, VOC, Lab

TUBES = [(980.0, 1.02), (1130.0, 1.10), (1005.0, 0.97)]
SCATTER = [1.0, 1.02, 0.97, 1.01, 0.99]


def budget(lab):
    table = lab.sql("SELECT component, u_mg_m3 FROM budgets")
    return dict(zip(table["component"], table["u_mg_m3"], strict=True)), lab.sql("FROM results").iloc[0]


def test_sorbent_tubes(tmp_path):
    lab = Lab(tmp_path)
    lab.method(VOC, "[stability]\non_behalf_of_all = []")
    lab.instrument("gc", VOC, 'analytes = ["toluene"]')
    day, factors = lab.batch("gc"), []
    for level in (1, 2, 4):
        areas = [1000 * level * share * (1 + level / 100) for share in SCATTER]
        mixture = lab.standard(f"m{level}", "mg/ml", 3, toluene=level)
        day.inject("calibration", mixture, {"toluene": areas}, mixture, injected_volume_ul=1)
        factors += [level / 1000 / area for area in areas]
    f = type_a.estimate(factors)
    day = lab.batch("gc", 1).inject("check", "k", {"toluene": [0.001 / f.x / 1.06]}, "m1", injected_volume_ul=1)
    areas, volumes = map(list, zip(*TUBES, strict=True))
    day.inject(
        "sample", "s", {"toluene": areas}, sample_volume_l=volumes, sample_temperature_c=20, sample_pressure_kpa=99
    )
    lab.run()

    per_m3 = type_a.estimate([1000 * area / (volume * 273 * 99 / (293 * 101.33)) for area, volume in TUBES])
    ones = {"standard": 0.015, "drift": 0.06, "injected_volume": 0.0144, "sampled_volume": 0.0404}
    one = {name: ureal(1, u) for name, u in ones.items()}
    result = f * per_m3 * one["standard"] * one["drift"] * one["injected_volume"] / one["sampled_volume"]
    components, stored = budget(lab)
    assert math.isnan(components.pop("integration"))
    inputs = one | {"calibration": f, "repeatability": per_m3}
    assert components == pytest.approx({name: abs(reporting.u_component(result, x)) for name, x in inputs.items()})
    assert (stored["concentration_mg_m3"], stored["budget_u_mg_m3"]) == pytest.approx((result.x, result.u))
    assert stored["budget_k"] == pytest.approx(reporting.k_factor(result.df, 95))
    assert stored["expanded_uncertainty_mg_m3"] == pytest.approx(0.2 * result.x)


def test_methane_with_water_and_oxygen(tmp_path):
    lab = Lab(tmp_path)
    lab.method(
        METHANE, "[budget]\nwater.absolute = 0.8\noxygen.relative_pct = 2\nbetween_laboratories.relative_pct = 3"
    )
    lab.instrument("gc", METHANE)
    day, x, y = lab.batch("gc"), [], []
    for content in (0, 300, 600, 900, 1200):
        areas = [10 * content * share for share in SCATTER]
        day.inject(
            "calibration", f"c{content}", {"methane": areas}, lab.standard(f"g{content}", "mg/m3", 1, methane=content)
        )
        x, y = x + [content] * 5, y + areas
    day.inject("sample", "s", {"methane": [5000, 5040]}, water_pct=12, oxygen_pct=14, oxygen_ref_pct=5)
    lab.run()

    squares = sum(a * a for a in x)
    slope = sum(a * b for a, b in zip(x, y, strict=True)) / squares
    residual = sum((b - slope * a) ** 2 for a, b in zip(x, y, strict=True)) / 24
    k, area = ureal(slope, math.sqrt(residual / squares), 24), type_a.estimate([5000, 5040])
    result = area / k * ureal(1, 0.005) * ureal(1, 0.03) * 100 / (100 - ureal(12, 0.8)) * 16 / (21 - ureal(14, 0.28))
    components, stored = budget(lab)
    assert {name for name, u in components.items() if math.isnan(u)} == {"drift", "integration"}
    assert "water_mass" not in components
    assert (stored["concentration_mg_m3"], stored["budget_u_mg_m3"]) == pytest.approx((result.x, result.u))
    assert stored["expanded_uncertainty_mg_m3"] == pytest.approx(2 * result.u)


def test_a_weak_budget_that_is_reported_says_so(tmp_path):
    lab = Lab(tmp_path)
    lab.method("own", 'analytes = ["methane"]')
    lab.instrument("gc", "own")
    day = lab.batch("gc")
    for content, area in ((10, 100), (20, 210), (30, 290)):
        gas = lab.standard(f"g{content}", "mg/m3", "", methane=content)
        day.inject("calibration", gas, {"methane": [area]}, gas)
    day.inject("sample", "s", {"methane": [200]})
    lab.run()
    gates = lab.gates().query("outcome == 'warn'").set_index("criterion")
    assert "it lacks repeatability and standard" in gates.loc["uncertainty_budget.missing", "message"]
    assert gates.loc["uncertainty_budget.coverage", "value"] == pytest.approx(4.303 / 2, rel=1e-3)  # t for 2 degrees
    assert lab.by_sample()["s"].flags == "uncertainty_budget"
