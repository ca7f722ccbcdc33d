"""Recognise an export by its content and hand it to its reader."""

from pathlib import Path

import numpy as np

from gcflow.errors import InputError
from gcflow.readers import (
    andi,
    chemstation_folder,
    chemstation_report,
    chemstation_signal,
    chromeleon,
    columns,
    ezchrom,
    openlab,
    peaksimple,
    shimadzu_gcd,
    shimadzu_text,
)
from gcflow.readers.faults import ContentError
from gcflow.readers.limits import read_bounded
from gcflow.readers.model import Export, ReadOptions
from gcflow.readers.names import decode_export

_BINARY_READERS = {
    b"CDF\x01": andi.read,
    b"CDF\x02": andi.read,
    b"PK\x03\x04": openlab.read,
    b"\xd0\xcf\x11\xe0": shimadzu_gcd.read,
}
_TEXT_READERS = (
    (shimadzu_text.recognises, shimadzu_text.read),
    (peaksimple.recognises, peaksimple.read),
    (ezchrom.recognises, ezchrom.read),
    (chemstation_report.recognises, chemstation_report.read),
    (chromeleon.recognises, chromeleon.read),
)
_UNSUPPORTED = {
    b"\x89HDF": "an HDF5 or netCDF-4 file",
    b"CDF\x05": "a 64-bit netCDF file",
    b"%PDF": "a PDF document",
    b"\x1f\x8b": "a gzip archive",
    b"\x01\xa1F\0": "a Thermo raw file",
}
_EXPORT_AS = "Export the run as ANDI/AIA (.cdf) or as text; docs/formats.md lists what is read."
_HEAD_CHARS = 8192
_NO_OPTIONS = ReadOptions()


def read_export(path: Path, options: ReadOptions = _NO_OPTIONS) -> list[Export]:
    """The runs in a file or a ChemStation folder.

    Raises InputError for anything wrong with the content; an OSError passes through.
    """
    try:
        with np.errstate(all="ignore"):  # damaged numbers are refused by the checks on each channel
            return chemstation_folder.read(path, options) if path.is_dir() else _read_file(path, options)
    except ContentError as error:
        raise InputError(path.name, error.cause, error.remedy, error.row) from error


def _read_file(path: Path, options: ReadOptions) -> list[Export]:
    data = read_bounded(path)
    if not data:
        raise ContentError("the file is empty")
    if read := _BINARY_READERS.get(data[:4]):
        return read(data, options)
    if chemstation_signal.recognises(data):
        export = chemstation_signal.read(data, options, path.stem)
        if not export.channels:
            raise ContentError("this signal is not a detector's", "Use the detector's .ch file instead.")
        return [export]
    for signature, kind in _UNSUPPORTED.items():
        if data.startswith(signature):
            raise ContentError(f"this is {kind}, which is not read", _EXPORT_AS)
    if b"\0\0\0\0" in data[:_HEAD_CHARS]:
        raise ContentError("this binary file is not an export of a known kind", _EXPORT_AS)
    text = decode_export(data, options.encoding)
    del data
    return _read_text(text, options)


def _read_text(text: str, options: ReadOptions) -> list[Export]:
    if "\n" not in text[:_HEAD_CHARS]:
        text = text.replace("\r", "\n")
    head = text[:_HEAD_CHARS]
    read = next((read for recognises, read in _TEXT_READERS if recognises(head)), columns.read)
    return read(text, options)
