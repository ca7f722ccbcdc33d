"""The dashboard's own layout of the record holds the same rows as the record."""

import pyarrow as pa

import gcflow
from gcflow.dashboard.data import shelves
from gcflow.dashboard.data.listing import Search, Selection
from gcflow.dashboard.data.watch import Watch
from gcflow.store.record import Record


def test_an_excerpt_is_the_same_before_and_after_shelving(stack, monkeypatch):
    """After the second run, one batch's rows lie in two runs' files and the other's in one."""
    monkeypatch.setattr(shelves, "ROWS_PER_BLOCK", 20)
    gcflow.reject(stack.site, "trace", "leaking bag")
    record, watch = Record(stack.site), Watch(stack.site)
    stored = {table: record.rows(f"FROM {table}") for table in ("gates", "files", "result_versions", "results")}
    for snapshot in (watch.current, watch.prepare):
        for batch in ("gc_0", "gc_2"):
            excerpt = snapshot().excerpt("gc", [batch])
            for table, rows in stored.items():
                expected = sorted(repr(row) for row in rows if row["batch"] == batch)
                assert expected and sorted(map(repr, excerpt.rows(f"FROM {table}"))) == expected


def test_search_finds_every_row_once_and_in_order():
    table = pa.table({"sample": ["Проба-1", "aaa", "b", "ПРОБА-2", "aaa", "ab"]})
    search = Search(table["sample"])

    def found(text, places=range(6)):
        return list(search.within(Selection(table, places), text).places)

    assert [found("проба"), found("a"), found("aab"), found("a", range(2, 5))] == [[0, 3], [1, 4, 5], [], [4]]
