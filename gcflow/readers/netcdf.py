"""The netCDF classic container (CDF-1 and CDF-2), as Unidata specifies it.

SciPy reads it too, but takes longer to import than a night's files take to read, and trusts the sizes
in a damaged header.
"""

from dataclasses import dataclass
from math import prod
from struct import error as StructError
from struct import unpack_from
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gcflow.readers.faults import ContentError

Attributes = dict[str, bytes | NDArray[Any]]

_TYPES = dict(enumerate(map(np.dtype, ("i1", "S1", ">i2", ">i4", ">f4", ">f8")), 1))
_CHAR = 2
_MAX_ITEMS = 2000
_MAX_RANK = 8
_STREAMING = 0xFFFFFFFF


@dataclass(frozen=True)
class Variable:
    """Values that are still in the file's buffer, and their attributes."""

    values: NDArray[Any]
    attributes: Attributes


@dataclass(frozen=True)
class Dataset:
    """A file's global attributes and variables, by lower-case name."""

    attributes: Attributes
    variables: dict[str, Variable]


@dataclass(frozen=True)
class _Declaration:
    name: str
    shape: list[int]
    """Led by 0 where the variable runs along the record dimension."""
    attributes: Attributes
    dtype: np.dtype[Any]
    offset: int

    @property
    def in_records(self) -> bool:
        return self.shape[:1] == [0]

    @property
    def record_bytes(self) -> int:
        return prod(self.shape[1:]) * self.dtype.itemsize


class _Header:
    def __init__(self, data: bytes) -> None:
        self.data, self.position = data, 4

    def integer(self) -> int:
        self.position += 4
        return int(unpack_from(">I", self.data, self.position - 4)[0])

    def count(self, limit: int) -> range:
        count = self.integer()
        if count > limit:
            raise ValueError(count)
        return range(count)

    def items(self) -> range:
        self.integer()  # the list's tag
        return self.count(_MAX_ITEMS)

    def padded(self, item_bytes: int = 1) -> bytes:
        size = self.integer() * item_bytes
        start, self.position = self.position, self.position + size + -size % 4
        return self.data[start : start + size]

    def name(self) -> str:
        return self.padded().decode("latin-1").strip("\0 ").lower()

    def attributes(self) -> Attributes:
        attributes: Attributes = {}
        for _ in self.items():
            name, kind = self.name(), self.integer()
            value = self.padded(_TYPES[kind].itemsize)
            attributes[name] = value if kind == _CHAR else np.frombuffer(value, _TYPES[kind])
        return attributes

    def declaration(self, lengths: list[int]) -> _Declaration:
        name = self.name()
        shape = [lengths[self.integer()] for _ in self.count(_MAX_RANK)]
        attributes, dtype = self.attributes(), _TYPES[self.integer()]
        self.integer()  # the size, which the shape gives more reliably
        high_offset = self.integer() << 32 if self.data[3] == 2 else 0
        return _Declaration(name, shape, attributes, dtype, high_offset + self.integer())


def parse(data: bytes) -> Dataset:
    """The dataset in a file that begins with CDF and a version byte of 1 or 2."""
    header = _Header(data)
    try:
        records = header.integer()
        lengths = [(header.name(), header.integer())[1] for _ in header.items()]
        attributes = header.attributes()
        declarations = [header.declaration(lengths) for _ in header.items()]
    except (StructError, LookupError, ValueError) as error:
        raise ContentError("the netCDF header is damaged or cut short") from error
    if records == _STREAMING:
        raise ContentError("the netCDF file was never closed by the program that wrote it")
    slabs = [declared.record_bytes for declared in declarations if declared.in_records]
    stride = slabs[0] if len(slabs) == 1 else sum(size + -size % 4 for size in slabs)
    variables = {d.name: Variable(_values(data, d, records, stride), d.attributes) for d in declarations}
    return Dataset(attributes, variables)


def _values(data: bytes, declared: _Declaration, records: int, record_stride: int) -> NDArray[Any]:
    shape = [records, *declared.shape[1:]] if declared.in_records else declared.shape
    if 0 in shape:
        return np.empty(0, declared.dtype)
    strides = [prod(shape[axis + 1 :]) * declared.dtype.itemsize for axis in range(len(shape))]
    if declared.in_records:
        strides[0] = record_stride
    last = declared.offset + sum((length - 1) * step for length, step in zip(shape, strides, strict=True))
    if last + declared.dtype.itemsize > len(data) or max(strides, default=0) > len(data):
        raise ContentError(f"the file is cut short: {declared.name[:40]!r} runs past its end")
    return np.ndarray(shape, declared.dtype, data, declared.offset, strides)
