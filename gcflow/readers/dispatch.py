"""Recognise an export by its content and hand it to its reader."""

from pathlib import Path

import numpy as np

from gcflow.errors import InputError
from gcflow.readers import columns, shimadzu_text
from gcflow.readers.faults import ContentError
from gcflow.readers.limits import read_bounded
from gcflow.readers.model import Export, ReadOptions
from gcflow.text.decode import decode_text

_HEAD_CHARS = 4096


def read_export(path: Path, options: ReadOptions = ReadOptions()) -> list[Export]:  # noqa: B008
    """The runs in a file or a ChemStation folder.

    Raises InputError for anything wrong with the content; an OSError passes through.
    """
    try:
        with np.errstate(all="ignore"):  # damaged numbers are refused by the checks on each channel
            return _read_file(path, options)
    except ContentError as error:
        raise InputError(path.name, error.cause, error.remedy, error.row) from error


def _read_file(path: Path, options: ReadOptions) -> list[Export]:
    data = read_bounded(path)
    if not data:
        raise ContentError("the file is empty")
    text = decode_text(data, path.name, options.encoding)
    if "\n" not in text[:_HEAD_CHARS]:
        text = text.replace("\r", "\n")
    if shimadzu_text.recognises(text[:_HEAD_CHARS]):
        return shimadzu_text.read(text, options)
    return columns.read(text, options)
