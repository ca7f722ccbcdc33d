import pytest

from tests.lab import CO, co, co_lab
from tests.pipeline.scenarios import spread


def points(lab, where):
    return lab.sql(f"FROM chart_points WHERE {where} ORDER BY tick")


def test_the_norm_is_the_first_action_limit_and_rules_span_runs(tmp_path):
    lab = co_lab(tmp_path)
    lab.batch("gc").inject("calibration", "c", co(1000), "gas").inject("sample", "s", co(*spread(500, 16)))
    for day, height in enumerate([1010, 1005, 1020, 1015, 1030, 1070, 1010, 1080], start=1):
        lab.batch("gc", day).inject("check", "k", co(height), "gas")
    lab.run()
    lab.batch("gc", 9).inject("check", "k", co(1010), "gas")
    lab.run()
    checks = points(lab, "chart = 'stability'")
    assert list(checks["value"]) == pytest.approx([1, 0.5, 2, 1.5, 3, 7, 1, 8, 1])
    assert list(checks["signals"]) == [""] * 7 + ["two_of_three", "nine_on_a_side"]
    assert list(checks.iloc[0][["centre", "warning", "action"]]) == pytest.approx([0, 20 / 3, 10])
    ranged = points(lab, "role = 'sample'").iloc[0]
    assert list(ranged[["centre", "warning", "action"]]) == pytest.approx(
        [15 * f / 4.358 for f in (1.693, 3.469, 4.358)], rel=1e-3
    )
    assert ranged["signals"] == "action"


def test_a_lab_switches_to_its_own_limits(tmp_path):
    lab = co_lab(tmp_path)
    lab.method(CO, '[charts]\nlimits = "lab"\nbaseline_points = 5')
    day = lab.batch("gc").inject("calibration", "c", co(1000), "gas")
    for number, range_pct in enumerate([1, 2, 3, 2, 2]):
        day.inject("sample", f"s{number}", co(*spread(500, range_pct)))
    lab.run()
    lab.batch("gc", 1).inject("sample", "late", co(*spread(500, 6)))
    lab.run()
    chart = points(lab, "role = 'sample'")
    assert list(chart["limits"]) == ["method"] * 5 + ["lab"]
    assert list(chart.iloc[-1][["centre", "action"]]) == pytest.approx([2, 2 / 1.693 * 4.358], rel=1e-3)
    assert (chart["signals"].iloc[-1], lab.by_sample()["late"].status) == ("action", "valid")
