"""Real exports, against counts from other readers and against the vendors' own peak tables."""

import csv

import numpy as np
import pytest

from gcflow.readers import read_export
from tests.readers.contract import assert_well_formed
from tests.shared import shared


def real(name):
    return read_export(shared(f"real/formats/{name}"))


def test_points_and_scale():
    for want in csv.DictReader(shared("real/formats/expected.csv").read_text().splitlines()):
        [export] = real(want["file"])
        assert_well_formed(export)
        tops = [c.signal.max() for c in export.channels if len(c.signal) == int(want["points"])]
        assert tops, want
        assert not want["max_signal"] or pytest.approx(float(want["max_signal"])) in tops, want


@pytest.mark.parametrize(
    "name",
    [
        "formats/andi/WATERS4.CDF",
        "formats/andi/agilent-hplc.cdf",
        "formats/chemstation/001F0101.D",
        "formats/chemstation/V179.D",
        "formats/shimadzu/FS19_214.gcd",
        "formats/shimadzu/ladder.txt",
        "formats/shimadzu/multichannel_chrom.txt",
        "soil-gas/20190521/CH4Std_100ppm_5212019_26.txt",
    ],
)
def test_tallest_vendor_peak_is_on_the_trace(name):
    [export] = read_export(shared(f"real/{name}"))
    for channel in export.channels:
        peak = max((p for p in export.vendor_peaks if p.channel == channel.name), key=lambda p: p.height)
        width_s = peak.area / peak.height
        near = np.abs(channel.time_s - peak.rt_s) < 3 * width_s
        near &= ~(channel.time_s < peak.start_s) & ~(channel.time_s > peak.end_s)
        time_s, signal = channel.time_s[near], channel.signal[near] - channel.signal[near].min()
        step_s = time_s[1] - time_s[0]
        assert peak.unit == channel.unit
        assert time_s[signal.argmax()] == pytest.approx(peak.rt_s, abs=step_s + 0.03)
        assert signal.max() - signal[[0, -1]].max() < 1.02 * peak.height < 1.04 * signal.max()
        assert (signal > peak.height / 2).sum() * step_s == pytest.approx(width_s, rel=0.25)


def test_data_file_and_its_text_export_agree():
    [binary], [text] = real("shimadzu/FS19_214.gcd"), real("shimadzu/ladder.txt")
    np.testing.assert_allclose(binary.channels[0].signal[1:], text.channels[0].signal, rtol=0, atol=0.51)
    assert [p.area for p in binary.vendor_peaks] == pytest.approx([p.area for p in text.vendor_peaks], abs=1)
    assert (binary.sample, f"{binary.injected_at:%M:%S}") == (text.sample, f"{text.injected_at:%M:%S}")


def test_openlab_file_and_its_columns_agree():
    [binary], [text] = real("openlab/FKB-FA-060-RI.dx"), real("columns/FKB-FA-060-RI.xy")
    np.testing.assert_allclose(binary.channels[0].signal, text.channels[0].signal / 7680, rtol=1e-6)
    np.testing.assert_allclose(binary.channels[0].time_s, text.channels[0].time_s, rtol=0, atol=0.002)


def test_batch_of_peak_tables():
    exports = real("shimadzu/ASCIIData.txt")
    assert len({export.part for export in exports}) == len(exports) == 32
    assert (exports[0].part, len(exports[0].vendor_peaks)) == ("Water_001", 36)
