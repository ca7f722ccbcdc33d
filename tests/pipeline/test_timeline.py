"""Which calibration and which checks a sample rests on."""

import pytest

from tests.lab import BTX, METHANE, VOC, Lab, co, co_lab
from tests.pipeline.scenarios import NORMAL, scatter


def statuses(lab):
    return {name: row.status for name, row in lab.by_sample().items()}


def test_a_calibration_serves_its_whole_batch_and_later_ones(tmp_path):
    lab = co_lab(tmp_path)
    lab.batch("gc", 0).inject("sample", "none", co(500))
    lab.batch("gc", 1).inject("sample", "before", co(500)).inject("calibration", "c", co(1000), "gas")
    lab.batch("gc", 2).inject("sample", "later", co(500))
    lab.batch("gc", 3).inject("sample", "renewed", co(500)).inject("calibration", "c", co(2000), "gas")
    lab.run()
    found = lab.by_sample()
    assert [found[name].concentration_mg_m3 for name in ("before", "later", "renewed")] == [50, 50, 25]
    assert (found["none"].status, found["none"].flags, found["none"].reported) == (
        "rejected",
        "calibration_in_force",
        "",
    )


def test_a_failed_calibration_is_one_cause_and_nothing_falls_back(tmp_path):
    lab = co_lab(tmp_path)
    lab.batch("gc", 0).inject("calibration", "c", co(1000), "gas")
    lab.batch("gc", 1).inject("calibration", "c", co(800, 1000, 1200), "gas").inject("sample", "same", co(500))
    lab.batch("gc", 2).inject("sample", "next", co(500))
    (failure,) = lab.run().failures
    assert statuses(lab) == {"same": "rejected", "next": "rejected"}
    assert lab.by_sample()["next"].provisional_mg_m3 == 50
    assert "is 40 % (limit ≤ 15 %, clause 11.1). 2 results are withheld." in failure


def test_a_failed_check_rejects_forward_and_qualifies_back_to_the_last_pass(tmp_path):
    lab = co_lab(tmp_path)
    lab.batch("gc", 0).inject("calibration", "c", co(1000), "gas").inject("sample", "confirmed", co(500))
    lab.batch("gc", 1).inject("check", "k", co(1000), "gas").inject("sample", "doubted", co(500))
    lab.batch("gc", 2).inject("sample", "also doubted", co(500))
    lab.run()
    lab.batch("gc", 3).inject("check", "k", co(500), "gas").inject("sample", "after", co(500))
    lab.batch("gc", 4).inject("check", "k", co(1000), "gas").inject("sample", "restored", co(500))
    lab.run()
    assert statuses(lab) == {
        "confirmed": "valid",
        "doubted": "qualified",
        "also doubted": "qualified",
        "after": "rejected",
        "restored": "valid",
    }
    revised = lab.by_sample()["doubted"]
    assert (revised.version, lab.by_sample()["confirmed"].version) == (2, 1)
    assert "later batch gc_3" in lab.sql("SELECT cause FROM results WHERE sample = 'doubted'")["cause"][0]


def test_an_adopted_coefficient_lasts_from_run_to_run(tmp_path):
    lab = co_lab(tmp_path)
    lab.batch("gc", 0).inject("calibration", "c", co(1000), "gas")
    lab.batch("gc", 1).inject("sample", "old", co(600)).inject("check", "k", co(1200), "gas")
    lab.run()
    lab.batch("gc", 2).inject("sample", "new", co(600)).inject("check", "k", co(1310), "gas").inject(
        "sample", "kept", co(600)
    )
    lab.run()
    found = lab.by_sample()
    assert [found[name].concentration_mg_m3 for name in ("old", "new", "kept")] == pytest.approx([60, 50, 50])
    assert (found["new"].status, found["new"].flags) == ("valid", "stability")


def test_a_check_whose_replicates_scatter_fails_and_is_not_adopted(tmp_path):
    lab = co_lab(tmp_path)
    lab.batch("gc", 0).inject("calibration", "c", co(1000), "gas")
    lab.batch("gc", 1).inject("check", "k", co(1000, 1200, 1400), "gas").inject("sample", "s", co(500))
    lab.run()
    result = lab.by_sample()["s"]
    assert (result.status, result.provisional_mg_m3) == ("rejected", 50)


def test_a_failed_check_followed_by_a_calibration_in_the_same_batch(tmp_path):
    lab = co_lab(tmp_path)
    lab.batch("gc", 0).inject("calibration", "c", co(1000), "gas").inject("sample", "yesterday", co(500))
    day = lab.batch("gc", 1).inject("check", "k", co(500), "gas").inject("sample", "between", co(250))
    day.inject("calibration", "c", co(500), "gas").inject("sample", "after", co(250))
    lab.run()
    assert statuses(lab) == {"yesterday": "qualified", "between": "rejected", "after": "valid"}
    assert lab.by_sample()["after"].concentration_mg_m3 == 50


def test_equal_times_keep_the_sheets_order(tmp_path):
    lab = co_lab(tmp_path)
    lab.batch("gc", 0).inject("calibration", "c", co(1000), "gas")
    day = (
        lab.batch("gc", 1)
        .inject("sample", "first", co(500))
        .inject("check", "k", co(500), "gas")
        .inject("sample", "last", co(500))
    )
    for row in day.sequence:
        row["injected_at"] = "2026-03-03 09:00"
    lab.run()
    assert statuses(lab) == {"first": "qualified", "last": "rejected"}


def test_only_a_check_on_the_calibrations_own_standard_answers_a_column_change(tmp_path):
    lab = co_lab(tmp_path)
    lab.standard("other", "ppm", carbon_monoxide=40)
    lab.batch("gc", 0).inject("calibration", "c", co(1000), "gas")
    day = lab.batch("gc", 1).inject("check", "k1", co(500), "other").inject("sample", "early", co(500))
    day.inject("check", "k2", co(1000), "gas").inject("sample", "late", co(500))
    lab.run()
    assert statuses(lab) == {"early": "valid", "late": "valid"}
    lab.event("gc", "column_change", 0.5)
    lab.run()
    assert statuses(lab) == {"early": "qualified", "late": "valid"}


def test_one_part_of_a_two_part_check_can_fail_but_not_pass(tmp_path):
    lab = Lab(tmp_path)
    lab.instrument("gc", BTX, 'analytes = ["benzene"]')
    day, taken = lab.batch("gc", 0), NORMAL | {"sample_volume_l": 5, "extract_volume_ml": 1}
    for level in (1, 2, 3):
        day.inject(
            "calibration",
            f"c{level}",
            {"benzene": [1000 * level] * 3},
            lab.standard(f"m{level}", "mg/ml", benzene=level),
        )
    sample = {"benzene": [500] * 3}
    lab.batch("gc", 1).inject("check", "low", {"benzene": [1200] * 3}, "m1").inject("sample", "failed", sample, **taken)
    lab.batch("gc", 2).inject("check", "low", {"benzene": [1000] * 3}, "m1").inject("sample", "alone", sample, **taken)
    day = lab.batch("gc", 3).inject("check", "low", {"benzene": [1000] * 3}, "m1")
    day.inject("check", "high", {"benzene": [3000] * 3}, "m3").inject("sample", "both", sample, **taken)
    lab.run()
    assert statuses(lab) == {"failed": "rejected", "alone": "rejected", "both": "valid"}


def test_a_check_on_behalf_of_all_may_come_in_separate_solutions(tmp_path):
    lab = Lab(tmp_path)
    lab.instrument("gc", VOC, 'analytes = ["toluene", "benzene"]')
    names, day = ("benzene", "decane", "chloroform", "toluene"), lab.batch("gc", 0)
    for level in (1, 2, 3):
        mixture = lab.standard(f"m{level}", "mg/ml", **dict.fromkeys(names, level))
        day.inject("calibration", mixture, {name: [1000 * level] * 5 for name in names}, mixture, injected_volume_ul=1)
    tube, areas = NORMAL | {"sample_volume_l": 1}, {"toluene": [900], "benzene": [900]}
    day = lab.batch("gc", 1)
    for name in names[:3]:
        day.inject("sample", f"before {name}", areas, **tube)
        day.inject("check", name, {name: [1000]}, lab.standard(name, "mg/ml", **{name: 1}), injected_volume_ul=1)
    day.inject("sample", "complete", areas, **tube)
    day = lab.batch("gc", 2).inject(
        "check", "k", {n: [1000] for n in names} | {"toluene": [500]}, "m1", injected_volume_ul=1
    )
    day.inject("sample", "toluene is off", areas, **tube)
    lab.run()
    rejected = {key[1:] for key, row in lab.results().items() if row.status == "rejected"}
    unchecked = {(f"before {name}", analyte) for name in names[:3] for analyte in areas}
    assert rejected == unchecked | {("toluene is off", "toluene")}


def test_the_detection_limit_carries_over_until_conditions_change(tmp_path):
    lab = Lab(tmp_path)
    lab.instrument("gc", METHANE)
    for day, n in ((0, 20), (1, 10), (2, 10), (3, 20)):
        batch = lab.batch("gc", day)
        zero = [None] * n if day == 3 else scatter(100, 6, n)
        batch.inject("calibration", "zero", {"methane": zero}, lab.standard("g0", "mg/m3", methane=0))
        for content in (300, 600, 900, 1200):
            gas = lab.standard(f"g{content}", "mg/m3", methane=content)
            batch.inject("calibration", gas, {"methane": [10 * content] * n}, gas)
        batch.inject("sample", f"day {day}", {"methane": [5]})
    lab.event("gc", "column_change", 1.7)
    lab.run()
    gates = lab.gates().query("gate == 'detection_limit'")
    assert list(gates["outcome"]) == ["pass", "pass", "not_evaluable", "not_evaluable"]
    assert list(gates["value"][:2]) == pytest.approx([1.2, 1.2])
    assert lab.by_sample()["day 1"].reported == "< 1.2"
