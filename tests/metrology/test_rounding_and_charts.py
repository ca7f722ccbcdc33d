import numpy as np
import pytest

from gcflow.metrology.charts import range_factors, run_rules
from gcflow.metrology.rounding import plus_minus, significant


@pytest.mark.parametrize(
    ("value", "uncertainty", "text"),
    [
        (29.634, 7.4085, "29.6 ± 7.4"),
        (50, 12.5, "50 ± 13"),
        (2.675, 0.125, "2.68 ± 0.13"),
        (-2.675, 0.5, "-2.68 ± 0.50"),
        (39.84, 9.96, "40 ± 10"),
        (12345, 2469, "12300 ± 2500"),
        (0.0012345, 0.000247, "0.00123 ± 0.00025"),
        (-0.004, 1.2, "0.0 ± 1.2"),
        (12.3456, float("nan"), "12.35"),
    ],
)
def test_reported_form(value, uncertainty, text):
    assert plus_minus(value, uncertainty) == text


def test_nine_digits():
    values = np.array([0, 0.1 + 0.2, 1234567891234.0, -np.inf, 1e-320])
    assert list(significant(values)) == [0, 0.3, 1234567890000.0, -np.inf, 1e-320]


@pytest.mark.parametrize(
    ("n", "printed"),
    [(2, (1.128, 2.834, 3.686)), (3, (1.693, 3.469, 4.358)), (4, (2.059, 3.819, 4.698)), (5, (2.326, 4.054, 4.918))],
)
def test_range_chart_factors_of_iso_5725_6(n, printed):
    assert range_factors(n) == pytest.approx(printed, abs=0.001)


@pytest.mark.parametrize(
    ("values", "two_sided", "fired"),
    [
        ([0, 3, -3.1], True, {"action": [2]}),
        ([2.5, -2.5, 0, -2.5], True, {"two_of_three": [3]}),
        ([-1] * 10, True, {"nine_on_a_side": [8, 9]}),
        ([-1] * 10, False, {}),
        ([-1, -0.5, 0, 0.5, 1, 1.5, 1.5], True, {"trend": [5]}),
    ],
)
def test_run_rules(values, two_sided, fired):
    ones = np.ones(len(values))
    rules = run_rules(np.array(values, float), 0 * ones, 2 * ones, 3 * ones, ones == two_sided, np.arange(len(values)))
    assert {name: list(np.flatnonzero(flags)) for name, flags in rules.items() if flags.any()} == fired


def test_a_run_does_not_cross_from_one_chart_into_the_next():
    ones = np.ones(10)
    assert not run_rules(ones, 0 * ones, 2 * ones, 3 * ones, ones > 0, np.arange(10) % 5)["nine_on_a_side"].any()
