"""Calibration models against certified values and textbook answers."""

import json
import re

import numpy as np
import pytest
from GTC import type_a
from scipy.stats import t

from gcflow.metrology import curves
from tests.shared import shared


def fit(model, x, y, weighting="none"):
    x = np.asarray(x, float)
    return curves.fit(model, weighting, x, np.asarray(y, float), np.unique(x, return_inverse=True)[1])


def read_back(curve, signal, replicates=1):
    """An amount and its standard uncertainty, with the residual scatter as that of one reading."""
    amount = curves.amount_at(curve.coefficients, np.array([signal], float))
    on_curve = curves.curve_uncertainty(curve.coefficients, curve.covariance, amount)
    return amount[0], np.hypot(on_curve[0], curve.residual_sd / curve.coefficients[1] / replicates**0.5)


def reference(name):
    x, y = np.loadtxt(shared(f"reference/{name}.csv"), delimiter=",", skiprows=1, unpack=True)
    return fit("line", x, y), json.loads(shared("reference/expected.json").read_text())[name]


@pytest.mark.parametrize(
    ("name", "model"), [("NoInt1", "origin"), ("NoInt2", "origin"), ("Norris", "line"), ("Pontius", "quadratic")]
)
def test_nist_certified_values(name, model):
    text = shared(f"reference/nist-strd/{name}.dat").read_text()
    y, x = np.loadtxt(text.rpartition("Data:")[2].splitlines()[1:], unpack=True)
    curve, certified = fit(model, x, y), re.findall(r"(?m)^\s+B(\d)\s+(\S+)\s+(\S+)\s*$", text)
    assert len(certified) == len(curves.POWERS[model])
    for power, value, sd in certified:
        place = int(power)
        found = (curve.coefficients[place], curve.covariance[place, place] ** 0.5)
        assert found == pytest.approx((float(value), float(sd)), rel=1e-9, abs=0)
    assert curve.residual_sd == pytest.approx(
        float(re.search(r"Standard Deviation +([-\d.E]+)", text)[1]), rel=1e-9, abs=0
    )


def test_eurachem_a5():
    curve, want = reference("quam_a5")
    assert list(np.round([curve.coefficients[0], curve.covariance[0, 0] ** 0.5], 4)) == want["intercept"]
    assert list(np.round([curve.coefficients[1], curve.covariance[1, 1] ** 0.5], 3)) == want["slope"]
    assert list(np.round(read_back(curve, np.mean(want["y_obs"]), 2), 3)) == want["x"]


def test_massart_example_1():
    curve, want = reference("massart97ex1")
    for key, signal, replicates in (("y=15", 15, 1), ("y=90", 90, 1), ("y=90 x5", 90, 5)):
        amount, u = read_back(curve, signal, replicates)
        assert list(np.round([amount, t.ppf(0.975, curve.dof) * u], 1)) == want[key]


def test_din_32645():
    curve, want = reference("din32645")
    one_sided, two_sided = t.ppf([1 - want["alpha"], 1 - want["alpha"] / 2], curve.dof)
    critical = one_sided * read_back(curve, curve.coefficients[0])[1]
    quantifiable = 3 * critical
    for _ in range(20):
        quantifiable = 3 * two_sided * read_back(curve, curves.signal_at(curve.coefficients, quantifiable))[1]
    assert round(critical, 4) == want["critical_value_x"]
    assert round(2 * critical, 2) == want["detection_limit_x"]
    assert round(quantifiable, 3) == want["loq_x"]
    assert round(two_sided * read_back(curve, 3500)[1], 5) == want["confidence_halfwidth_at_y_3500"]


@pytest.mark.parametrize(("weighting", "power"), [("1/x", 0.5), ("1/x2", 1)])
def test_weighted_lines_agree_with_gtc(weighting, power):
    x, y = [1, 2, 5, 10, 20, 50], [2.3, 4.1, 10.9, 20.2, 42.0, 99.0]
    curve, (a, b) = fit("line", x, y, weighting), type_a.line_fit_rwls(x, y, [value**power for value in x]).a_b
    assert list(curve.coefficients[:2]) == pytest.approx([a.x, b.x], rel=1e-10)
    assert list(np.diag(curve.covariance)[:2] ** 0.5) == pytest.approx([a.u, b.u], rel=1e-10)


@pytest.mark.parametrize(
    ("model", "x"), [("line", [5, 5]), ("quadratic", [1, 2]), ("origin", [0, 0]), ("origin", [1, np.nan])]
)
def test_too_few_levels_give_no_curve(model, x):
    assert np.isnan(fit(model, x, [1, 2]).coefficients).all()


@pytest.mark.parametrize(
    ("response", "odd"),
    [
        ([100, 101, 400, 99], [2]),
        ([9000, 100, 50, 103], [0, 2]),
        ([100, 200], []),
        ([100, 101, 200, 201], []),
        ([100, 110, 121], []),
    ],
)
def test_the_odd_level_is_named_only_where_the_others_agree(response, odd):
    assert list(np.flatnonzero(curves.odd_levels(np.array(response, float), 15))) == odd
