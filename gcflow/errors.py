"""The errors that gcflow raises on purpose. Each says what is wrong and what to do."""

from collections.abc import Iterable
from difflib import get_close_matches


class GcflowError(Exception):
    """Base of every error that is meant for the user to read."""


class ConfigError(GcflowError):
    """Wrong usage, configuration, standards or method file. Nothing was processed."""


class StoreError(GcflowError):
    """The store cannot be read or written. It is left as it was."""


class InputError(GcflowError):
    """An export or a sheet row that cannot be used."""

    def __init__(self, file: str, cause: str, remedy: str, row: int | None = None) -> None:
        super().__init__(file, cause, remedy, row)
        self.file, self.cause, self.remedy, self.row = file, cause, remedy, row

    def __str__(self) -> str:
        place = self.file if self.row is None else f"{self.file}, row {self.row}"
        return f"{place}: {self.cause.rstrip('.')}{'' if self.cause.endswith('?') else '.'} {self.remedy}"


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """'; did you mean 'x'?' for the nearest known word, or nothing."""
    by_folded = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.6)
    return f"; did you mean {by_folded[near[0]]!r}?" if near else ""
