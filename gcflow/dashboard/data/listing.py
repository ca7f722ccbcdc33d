"""Long tables that are filtered by whole numbers, and turned into rows only a page at a time."""

from dataclasses import dataclass
from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from gcflow.aliases import Fields

Places = NDArray[np.int64] | range
EPOCH = date(1970, 1, 1).toordinal()


def local_times(times: pa.ChunkedArray, zone: ZoneInfo) -> NDArray[np.datetime64]:
    """What the site's clocks showed."""
    local: NDArray[np.datetime64] = times.to_pandas().dt.tz_convert(zone).dt.tz_localize(None).to_numpy()
    return local


@dataclass(frozen=True)
class Selection:
    table: pa.Table
    places: Places

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, part: slice) -> list[Fields]:
        rows: list[Fields] = Selection(self.table, self.places[part]).arrow().to_pylist()
        return rows

    def arrow(self) -> pa.Table:
        if isinstance(self.places, range):
            return self.table.slice(self.places.start, len(self.places))
        return self.table.take(self.places)


class Search:
    """Finds text in a column, whatever its case, by one scan over the distinct values."""

    def __init__(self, column: pa.ChunkedArray) -> None:
        encoded = column.combine_chunks().dictionary_encode()
        values, codes = [value.casefold() for value in encoded.dictionary.to_pylist()], encoded.indices.to_numpy()
        self._text, self._ends = "\0".join(values), np.cumsum([len(value) + 1 for value in values])
        self._places, self._counts = np.argsort(codes, kind="stable"), np.bincount(codes)
        self._firsts = np.cumsum(self._counts) - self._counts

    def within(self, rows: Selection, text: str) -> Selection:
        if not text:
            return rows
        hits, wanted = [-1], text.casefold()
        while (hit := self._text.find(wanted, hits[-1] + 1)) >= 0:
            hits.append(hit)
        codes = np.unique(self._ends.searchsorted(hits[1:], "right"))
        counts = self._counts[codes]
        shifts = np.repeat(self._firsts[codes] - (np.cumsum(counts) - counts), counts)
        found = np.sort(self._places[shifts + np.arange(len(shifts))])
        if isinstance(places := rows.places, range):
            return Selection(rows.table, found[(found >= places.start) & (found < places.stop)])
        return Selection(rows.table, np.intersect1d(places, found, assume_unique=True))


class Listing:
    """A table, newest first, with the columns that it can be filtered by."""

    def __init__(self, table: pa.Table, zone: ZoneInfo, at: str, filters: str) -> None:
        self.table = table.combine_chunks()
        days = local_times(self.table[at], zone).astype("datetime64[D]").astype(np.int64)
        self._negated_days = -(days + EPOCH)
        self._codes: dict[str, NDArray[np.unsignedinteger[Any]]] = {}
        self._known: dict[str, dict[str, int]] = {}
        for column in filters.split():
            encoded = self.table[column].cast(pa.string()).combine_chunks().dictionary_encode()
            self._codes[column] = encoded.indices.to_numpy().astype(np.min_scalar_type(len(encoded.dictionary)))
            self._known[column] = {value: code for code, value in enumerate(encoded.dictionary.to_pylist())}

    def values(self, column: str) -> list[str]:
        return sorted(filter(None, self._known[column]))

    def day(self, place: int) -> date:
        return date.fromordinal(-int(self._negated_days[place]))

    def select(self, since: date | None = None, until: date | None = None, /, **equal: str) -> Selection:
        """Both days count. An empty value filters nothing, and flags are 'true' or 'false'."""
        start = int(self._negated_days.searchsorted(-until.toordinal())) if until else 0
        end = int(self._negated_days.searchsorted(-since.toordinal(), "right")) if since else len(self.table)
        matches = [
            self._codes[column][start:end] == self._known[column].get(value, len(self._known[column]))
            for column, value in equal.items()
            if value
        ]
        if not matches:
            return Selection(self.table, range(start, max(start, end)))
        for match in matches[1:]:
            matches[0] &= match
        return Selection(self.table, start + np.flatnonzero(matches[0]))
