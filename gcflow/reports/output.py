"""Where reports and exports may be written, and writing them whole or not at all."""

import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from gcflow.errors import ConfigError

SITE_FOLDERS = ("inbox", "store", "methods")
SITE_SHEETS = ("standards", "events", "comparisons")


def output_format(site: Path, output: Path, formats: Collection[str]) -> str:
    """The format that the file's ending names. A place that gcflow reads from is refused."""
    ending = output.suffix.lower().removeprefix(".")
    if ending not in formats:
        raise ConfigError(f"{output}: the name must end in {' or '.join(f'.{known}' for known in formats)}.")
    if output.is_dir():
        raise ConfigError(f"{output} is a folder. Name a file.")
    place, root = output.resolve(), site.resolve()
    own_sheet = place.parent == root and place.stem.lower() in SITE_SHEETS
    if own_sheet or any(place.is_relative_to((root / folder).resolve()) for folder in SITE_FOLDERS):
        raise ConfigError(f"{output} would lie among the site's own input or record. Choose another place.")
    return ending


@contextmanager
def written_aside(output: Path) -> Iterator[Path]:
    """A file beside `output`, to be renamed to it by the caller. If it is not, it is removed."""
    output.parent.mkdir(parents=True, exist_ok=True)
    aside = output.with_name(f".gcflow-{os.getpid()}{output.suffix}")
    try:
        yield aside
    finally:
        aside.unlink(missing_ok=True)
