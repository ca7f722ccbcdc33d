import numpy as np
import pytest

from gcflow.chromatography.identify import NONE, assign
from gcflow.chromatography.retention import linear_index, separation
from gcflow.methods.loading import shipped

COLUMNS = shipped("niigp-1995").columns


def names(peaks, expected, window_pct=3):
    rt_s, area = np.array(list(peaks), float), np.array(list(peaks.values()), float)
    return [
        None if index == NONE else rt_s[index] for index in assign(rt_s, area, np.array(expected, float), window_pct)
    ]


def test_a_window_takes_the_real_peak_over_a_ripple():
    assert names({99.9: 1, 101: 5000}, [100]) == [101]
    assert names({100.1: 900, 102.7: 1500}, [100]) == [100.1]
    assert names({103.1: 5000}, [100]) == [None]
    assert names({}, [100]) == [None]


def test_overlapping_windows_never_share_a_peak():
    assert names({709: 100}, [698, 710]) == [None, 709]
    assert names({706: 9000, 718: 10}, [698, 710]) == [706, 718]


@pytest.mark.parametrize("column", ["vs-101", "hp-voc"])
def test_assignment_survives_drift_missing_peaks_and_strangers(column):
    expected, chance = np.array(list(COLUMNS[column].rt_s.values())), np.random.default_rng(7)
    for _ in range(150):
        drifted = (
            expected * chance.uniform(0.975, 1.025) if chance.random() < 0.5 else expected + chance.uniform(-15, 15)
        )
        drifted = drifted * (1 + chance.normal(0, 0.0005, len(expected)))
        present = chance.random(len(expected)) < chance.uniform(0.5, 1)
        strangers = [t for t in chance.uniform(400, 3000, 12) if np.abs(drifted / t - 1).min() > 0.035]
        peaks = {t: 10 ** chance.uniform(1, 4) for t in sorted([*drifted[present], *strangers])}
        assert names(peaks, expected, 6) == [t if there else None for t, there in zip(drifted, present, strict=True)]


@pytest.mark.parametrize("name", COLUMNS)
def test_computed_indices_reproduce_tables_2_and_3(name):
    column = COLUMNS[name]
    times = column.rt_s or column.relative
    ladder = [np.array([table[alkane] for alkane in column.ladder]) for table in (times, column.index)]
    computed, printed = (
        linear_index(np.array(list(times.values())), *ladder),
        np.array([column.index[n] for n in times]),
    )
    assert list(np.isnan(computed)) == list(printed < 700)
    assert np.nanmax(np.abs(computed - printed)) <= (2 if column.rt_s else 10)  # The second columns have no times.


def test_separation_counts_named_and_sizeable_neighbours():
    rt_s, width, height = np.array([100.0, 102, 112, 140]), np.array([2.0, 2, 2, 3]), np.array([100.0, 5, 20, 1])
    found = separation(rt_s, width, height, np.array([True, False, False, True]))
    assert list(found[[0, 3]]) == [3, 5.6]
    assert np.isnan(separation(rt_s[:2], width[:2], height[:2], np.array([True, False]))).all()
