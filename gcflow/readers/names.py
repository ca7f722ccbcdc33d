"""Names of samples and signals, in whatever code page an instrument wrote them."""

import re
from codecs import BOM_UTF8

from gcflow.errors import InputError
from gcflow.readers.faults import ContentError
from gcflow.text.decode import decode_text

_EVIDENCE_BYTES = 2**20
_AGILENT_SIGNAL = re.compile(r"([A-Zµ]{2,5}\d) ?([A-Z])(?:$|[,: ])")


def decode_name(data: bytes, encoding: str | None) -> str:
    """A text field of a binary file. A doubtful code page garbles a name but does not stop the reading."""
    data = data.partition(b"\0")[0]
    try:
        return (data.decode() if data.isascii() else decode_text(data, "", encoding)).strip()
    except InputError:
        return data.decode("cp1252", errors="replace").strip()


def decode_export(data: bytes, encoding: str | None) -> str:
    """An instrument's text. Its keys and numbers are ASCII, so a doubtful code page garbles only names."""
    try:
        return decode_text(data, "", encoding or _code_page_of_large(data))
    except InputError as error:
        if encoding or b"\0" in data:
            raise ContentError(error.cause, error.remedy) from error
        return data.removeprefix(BOM_UTF8).decode("cp1252", errors="replace")


def _code_page_of_large(data: bytes) -> str | None:
    """Judged by the start alone, because weighing every line takes many times the file's size in memory."""
    if len(data) <= _EVIDENCE_BYTES or b"\0" in data:
        return None
    start = data[:_EVIDENCE_BYTES].rpartition(b"\n")[0]
    is_western = start.isascii() or decode_text(start, "") != start.decode("cp1251", errors="replace")
    return "cp1252" if is_western else "cp1251"


def signal_name(description: str) -> str:
    """'FID1A' from Agilent's 'FID1 A, Front Signal'; empty for a description of another form."""
    found = _AGILENT_SIGNAL.match(description.strip())
    return found[1] + found[2] if found else ""
