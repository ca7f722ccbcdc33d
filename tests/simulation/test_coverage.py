"""The budget's 95 % interval against simulated truth. benchmarks/coverage.py has the precise figures."""

import pytest

from benchmarks.coverage import coverage_pct, method_cases, process
from gcflow.methods.loading import shipped_ids

TRIALS = 40


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return process(method_cases(), TRIALS, tmp_path_factory.mktemp("coverage"))


@pytest.mark.parametrize("method", shipped_ids())
def test_errors_are_as_large_as_the_budget_says(results, method):
    """Forty trials tell a budget that is out by a half, not one that is out by a tenth."""
    own = results[results["method"] == method]
    assert own["released"].sum() >= 0.95 * 4 * TRIALS
    assert coverage_pct(own)[0] >= 87
    assert 0.7 < (own["error_in_u"] ** 2).mean() ** 0.5 < 1.3


def test_the_methods_together_are_covered_about_95_times_in_100(results):
    assert 92 <= results[results["released"]].groupby("method")["covered"].mean().mean() * 100 <= 98
