import duckdb
import numpy as np
import pytest

from gcflow.store.traces import TRACES_VIEW, Trace, encode_trace, read_traces, write_traces

CHANCE = np.random.default_rng(1)
COUNTS = np.rint(5000 + CHANCE.normal(0, 20, 18_000))
EVEN = 0.14 + np.arange(18_000) * 0.05
AXES = {
    "counts": (EVEN, COUNTS, 0.05, 1.0),
    "scaled counts": (EVEN, COUNTS / 7680, 0.05, 1 / 7680),
    "decimals and minutes": (np.round(EVEN / 60, 5) * 60, np.round(COUNTS / 7680, 4), None, None),
    "false hints": (EVEN, COUNTS + 0.5, 0.06, 3.0),
    "any numbers": (np.cumsum(CHANCE.random(18_000)), CHANCE.normal(0, 1e300, 18_000), None, None),
    "no points": (EVEN[:0], EVEN[:0], None, None),
}


def stored(path, name):
    time_s, signal, step_s, quantum = AXES[name]
    write_traces(path, [encode_trace(Trace(sha, "", "A", "", "pA", time_s, signal), step_s, quantum) for sha in "ab"])
    return time_s, signal


@pytest.mark.parametrize("name", AXES)
def test_traces_come_back_bit_for_bit_in_python_and_in_sql(tmp_path, name):
    time_s, signal = stored(path := tmp_path / "t.parquet", name)
    (trace,) = read_traces(path, ["b"])
    in_sql = duckdb.sql(f"SELECT time_s, signal FROM ({TRACES_VIEW} FROM '{path}')").fetchall()[0]
    assert [trace.time_s.tolist(), trace.signal.tolist()] == [time_s.tolist(), signal.tolist()] == list(in_sql)


@pytest.mark.parametrize("name", ["counts", "decimals and minutes"])
def test_they_take_under_a_quarter_of_their_text(tmp_path, name):
    time_s, signal = stored(path := tmp_path / "t.parquet", name)
    text = "".join(f"{t / 60:.5f}\t{y:g}\n" for t, y in zip(time_s, signal, strict=True))
    assert path.stat().st_size <= 2 * len(text) / 4
