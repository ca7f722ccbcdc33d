"""The store's files, cut up by (instrument, batch) into a temporary file.

A committed file never changes, so each is cut once, and a new run costs only its own files.
"""

import os
import tempfile
import threading
import weakref
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from gcflow.errors import StoreError
from gcflow.store.tables import Key

ROWS_PER_BLOCK = 1000
_COMPRESSED = pa.ipc.IpcWriteOptions(compression="zstd", use_threads=False)


@dataclass(frozen=True, slots=True)
class _Place:
    """A block in the temporary file, and one key's rows in that block."""

    offset: int
    size: int
    first_row: int
    rows: int


class Shelves:
    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._places: dict[str, dict[Key, _Place]] = {}
        self._cutting, self._seeking = threading.Lock(), threading.Lock()

    def rows(self, path: Path, sha256: str, key: Key) -> pa.Table:
        self.shelve(path, sha256)
        place = self._places[sha256][key]
        with self._seeking:
            self._file.seek(place.offset)
            block = self._file.read(place.size)
        return pa.ipc.open_stream(block).read_all().slice(place.first_row, place.rows)

    def shelve(self, path: Path, sha256: str) -> None:
        if sha256 not in self._places:
            with self._cutting:
                if sha256 not in self._places:
                    self._places[sha256] = self._cut(path)

    def _cut(self, path: Path) -> dict[Key, _Place]:
        try:
            schema = pq.read_schema(path)
            texts = [field.name for field in schema if field.type == pa.string()]
            with pq.ParquetFile(path, read_dictionary=texts) as file:
                table = file.read().combine_chunks()
        except (OSError, pa.ArrowInvalid) as error:
            raise StoreError(f"{path} is lost or damaged. Run gcflow verify.") from error
        instruments, batches = (table[name].chunk(0) for name in ("instrument", "batch"))
        codes = instruments.indices.to_numpy().astype(np.int64) * len(batches.dictionary) + batches.indices.to_numpy()
        order = np.argsort(codes, kind="stable")
        starts = np.flatnonzero(np.diff(codes[order], prepend=-1))
        keys = list(zip(*(column.take(order[starts]).to_pylist() for column in (instruments, batches)), strict=True))
        edges, places, first = [*starts.tolist(), len(order)], {}, 0
        for end in range(1, len(edges)):
            if edges[end] - edges[first] >= ROWS_PER_BLOCK or end == len(keys):
                offset, size = self._write(table.take(order[edges[first] : edges[end]]).cast(schema))
                for n in range(first, end):
                    places[keys[n]] = _Place(offset, size, edges[n] - edges[first], edges[n + 1] - edges[n])
                first = end
        return places

    def _write(self, block: pa.Table) -> tuple[int, int]:
        sink = pa.BufferOutputStream()
        with pa.ipc.new_stream(sink, block.schema, options=_COMPRESSED) as writer:
            writer.write_table(block)
        with self._seeking:
            return self._file.seek(0, os.SEEK_END), self._file.write(sink.getvalue())
