"""A ChemStation .D folder: one injection's signal files and reports."""

import re
from pathlib import Path

_USED = re.compile(r"(?i)[^.~].*\.ch|report\.txt|report\d\d\.csv|result\.xml")


def is_export_folder(path: Path) -> bool:
    """Whether a folder is one injection."""
    return path.suffix.casefold() == ".d" and path.is_dir()


def export_files(path: Path) -> list[Path]:
    """The files of such a folder that are read, sorted."""
    return sorted(file for file in path.iterdir() if _USED.fullmatch(file.name) and file.is_file())
