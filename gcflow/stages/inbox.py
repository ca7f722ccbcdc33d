"""What lies in the inbox. It is only ever read."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from gcflow.readers import export_files, is_export_folder
from gcflow.site.sheets import sheet_kind

LOOSE = "."
"""The batch name under which files that lie in no batch folder are reported."""
LITTER_NAMES = {"thumbs.db", "desktop.ini", "__macosx", "$recycle.bin", "@eadir"}
UNFINISHED = "tmp temp part partial filepart crdownload swp bak lock lck lnk log ini"
VENDORS_OWN = "gcm gcb lsr m s b amx sqx pmx acaml mfx rx con cpt evt tem"
"""Methods, sequences and the like."""
LITTER_ENDINGS = {*UNFINISHED.split(), *VENDORS_OWN.split()}
_looked_ahead: dict[Path, dict[str, list["Entry"]]] = {}


class Entry(NamedTuple):
    """A file, or a folder that is one injection. The name is relative to its batch."""

    name: str
    path: str
    size: int
    modified_ns: int


def scan(inbox: Path) -> dict[str, list[Entry]]:
    """Each folder that holds files is a batch. One with a sequence sheet also owns the folders below it."""
    if (batches := _looked_ahead.pop(inbox.absolute(), None)) is not None:
        return batches
    batches = {}
    for batch, entries in _walk(str(inbox), "", None, frozenset()) if inbox.is_dir() else ():
        batches.setdefault(batch, []).extend(entries)
    return batches


@contextmanager
def look_ahead(inbox: Path) -> Iterator[dict[str, list[Entry]]]:
    """Scan now, while there is time to spare. The first `scan` inside takes this listing."""
    _looked_ahead[inbox.absolute()] = batches = scan(inbox.absolute())
    try:
        yield batches
    finally:
        _looked_ahead.pop(inbox.absolute(), None)


def scan_batch(inbox: Path, batch: str, entries: list[Entry]) -> list[Entry]:
    """One batch again, to see whether it has changed since `entries` were listed."""
    folder = Path(entries[0].path).parents[entries[0].name.count("/")]
    if batch == LOOSE or not folder.is_dir():
        return entries if folder.absolute() == inbox.absolute() else []
    return [entry for found, own in _walk(str(folder), batch, None, frozenset()) if found == batch for entry in own]


def fingerprint(entries: list[Entry]) -> str:
    listed = [(entry.name, entry.size, entry.modified_ns) for entry in entries]
    return hashlib.sha256(repr(listed).encode()).hexdigest()[:24]


def _walk(folder: str, place: str, owner: str | None, above: frozenset[str]) -> Iterator[tuple[str, list[Entry]]]:
    if (real := os.path.realpath(folder)) in above:
        return
    try:
        with os.scandir(folder) as listing:
            found = sorted((item for item in listing if not _is_litter(item)), key=lambda i: i.name)
    except OSError:
        # Reading this entry will fail too, and report the cause.
        yield place or LOOSE, [Entry("(folder)", f"{folder}{os.sep}(folder)", 0, 0)]
        return
    sheets = (item.name for item in found if item.name.lower().endswith((".csv", ".xlsx", ".tsv", ".xls")))
    if place and any(sheet_kind(name) == "sequence" for name in sheets):
        owner = place
    batch = owner or place or LOOSE
    prefix = f"{place[len(batch) + 1 :]}/" if owner and owner != place else ""
    entries = []
    for item in found:
        name = item.name if item.name.isascii() else item.name.encode("utf-8", "backslashreplace").decode()
        if item.is_dir() and not is_export_folder(Path(item.path)):
            yield from _walk(item.path, f"{place}/{name}" if place else name, owner, above | {real})
        else:
            entries.append(Entry(prefix + name, item.path, *_size_and_time(item)))
    if entries:
        yield batch, entries


def _is_litter(item: os.DirEntry[str]) -> bool:
    """A folder that is only named like litter may be a batch; a vendor's method folder is known by its files."""
    name = item.name.lower()
    if name[0] in ".~" or name[-1] == "~" or name in LITTER_NAMES:
        return True
    stem, _, ending = name.rpartition(".")
    if not stem or ending not in LITTER_ENDINGS:
        return False
    if not item.is_dir():
        return True
    return any(path.suffix.casefold() in (".mth", ".meth", ".reg") for path in Path(item.path).iterdir())


def _size_and_time(item: os.DirEntry[str]) -> tuple[int, int]:
    try:
        if not item.is_dir():
            stat = item.stat()
            return stat.st_size, stat.st_mtime_ns
        stats = [path.stat() for path in export_files(Path(item.path))]
        return sum(stat.st_size for stat in stats), max((stat.st_mtime_ns for stat in stats), default=0)
    except OSError:
        return 0, 0
