import shutil

import pytest

from tests.lab import ALKANES, METHANE, co, co_lab
from tests.reports.pages import ODD_NAME


@pytest.fixture(scope="session")
def _small_lab(tmp_path_factory):
    """Carbon monoxide with K = 10 on two days, an alkane in two matrices, and methane wet and dry."""
    lab = co_lab(tmp_path_factory.mktemp("reports") / "site")
    lab.method("pnd-f-13.1.5-97", "[gates.range]\nmin = 1\nmax = 600\n[gates.replicate_range]\nmax = 12.5\n")
    first = lab.batch("gc", 0).inject("calibration", "cal", co(1000), "gas")
    first.inject("sample", "s1", co(432)).inject("sample", ODD_NAME, co(200)).inject("sample", "trace", co(5))
    first.inject("sample", "scattered", co(6777, 7777, 8777))
    second = lab.batch("gc", 1).inject("sample", "before", co(300)).inject("check", "daily", co(600), "gas")
    second.inject("sample", "after", co(3131))

    lab.instrument("alk", ALKANES, 'analytes = ["hexane"]')
    alkanes = lab.batch("alk", 2)
    for ppm in (10, 30, 100, 300, 1000):
        standard = lab.standard(f"ch4-{ppm}", "ppm", methane=ppm)
        alkanes.inject("calibration", standard, {"methane": [100 * ppm] * 5}, standard, pressure_kpa=100)
    for matrix in ("workplace", "emission"):
        alkanes.inject("sample", matrix, {"hexane": [10000] * 3}, matrix=matrix, pressure_kpa=100)

    lab.instrument("fid", METHANE)
    methane = lab.batch("fid", 3)
    for content in (0, 300, 600, 900, 1200):
        standard = lab.standard(f"m-{content}", "mg/m3", methane=content)
        methane.inject("calibration", standard, {"methane": [10 * content]}, standard)
    methane.inject("sample", "wet", {"methane": [5000]})
    methane.inject("sample", "dry", {"methane": [5000]}, water_pct=20, oxygen_pct=11, oxygen_ref_pct=5.5)
    methane.inject("sample", "airy", {"methane": [5000]}, oxygen_pct=21, oxygen_ref_pct=5)
    lab.run()
    return lab


@pytest.fixture
def site(_small_lab, tmp_path):
    return shutil.copytree(_small_lab.folder, tmp_path / "site")
