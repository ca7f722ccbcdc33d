"""Type aliases that several packages share."""

from os import PathLike
from typing import Any

Fields = dict[str, Any]
"""One row of a table, by column name."""
Folder = str | PathLike[str]
