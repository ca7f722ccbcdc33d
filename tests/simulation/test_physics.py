"""The simulation's own physics and files, against textbook values and other readers."""

import io
from datetime import datetime

import numpy as np
import pytest
from scipy.io import netcdf_file

from gcflow.simulation import physics
from gcflow.simulation.exports import andi
from gcflow.simulation.model import Injection
from gcflow.simulation.traces import Column, draw_trace

INJECTION = Injection(datetime(2026, 3, 1, 13, 5), "sample", "s1", {}, {"methane": 1e6}, 1.01, "001")


@pytest.mark.parametrize(
    ("compound", "temperature_c", "mg_m3"),
    [("carbon_monoxide", 0, 1.250), ("methane", 20, 0.667), ("hexane", 20, 3.583)],
)
def test_one_ppm(compound, temperature_c, mg_m3):
    assert physics.mg_m3(compound, 1, temperature_c) == pytest.approx(mg_m3, abs=0.001)


def test_warm_thin_air_leaves_less_on_the_sorbent():
    assert physics.trapped_mg(100, 10, 0, 101.325) == pytest.approx(1)
    assert physics.trapped_mg(100, 10, 273.15, 101.325 / 2) == pytest.approx(0.25)


def test_a_drawn_peak_has_its_area_at_its_drifted_time_and_tails():
    column = Column({"methane": 50.0}, run_s=100, first_sigma_s=1.0, broadening=0.0)
    trace = draw_trace(column, INJECTION, 1000, 0.1, np.random.default_rng(0))
    time_s, net = np.arange(400, 650) * 0.1, trace[400:650] - np.median(trace)
    assert net.sum() * 0.1 == pytest.approx(1e6, rel=1e-3)
    assert np.average(time_s, weights=net) == pytest.approx(50.5 + 0.5, abs=0.01)


def test_scipy_reads_the_andi_file():
    with netcdf_file(io.BytesIO(andi(INJECTION, [np.arange(7)], 0.25))) as file:
        assert file.variables["ordinate_values"][:].tolist() == list(range(7))
        assert file.variables["actual_sampling_interval"].getValue() == 0.25
        assert file.injection_date_time_stamp == b"20260301130500+0300"
