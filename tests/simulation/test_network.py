"""The benchmark's network and its stopwatch."""

import os
import sys
from collections import Counter
from datetime import date

import pandas as pd
import pytest

from benchmarks.timing import measure
from gcflow.methods.loading import shipped_ids
from gcflow.simulation.network import Period, write_period


def test_twenty_instruments_make_a_thousand_injections_a_day(tmp_path):
    instruments = write_period(tmp_path, 20, Period(date(2026, 1, 1), days=2))
    assert {gc.method for gc in instruments[:5]} == set(shipped_ids())
    sheets = {path.parent: pd.read_csv(path) for path in tmp_path.glob("inbox/*/*/sequence.csv")}
    exports = [folder / name for folder, sheet in sheets.items() for name in sheet["injection"]]
    assert Counter(path.parents[1].name for path in exports if path.is_file()) == {
        "2026-01-01": 1000,
        "2026-01-02": 1000,
    }
    roles = pd.concat(sheets.values())["role"]
    assert set(roles) == {"calibration", "check", "control", "system_check", "blank", "sample"}
    assert (roles == "sample").mean() > 0.5


def test_a_failed_command_gives_no_figure():
    with pytest.raises(SystemExit, match="ended with 3"):
        measure([sys.executable, "-c", "raise SystemExit(3)"], os.environ)
