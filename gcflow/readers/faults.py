"""What a reader raises. `read_export` adds the file's name and passes it on as an InputError."""

EXPORT_AGAIN = "Export or copy the run again; it is taken up once the file is replaced."


class ContentError(Exception):
    """Something is wrong with what a file holds."""

    def __init__(self, cause: str, remedy: str = EXPORT_AGAIN, row: int | None = None) -> None:
        super().__init__(cause, remedy, row)
        self.cause, self.remedy, self.row = cause, remedy, row


def require_count(what: str, declared: float, found: int) -> None:
    """Refuse a table whose length is not the one in its header."""
    if declared != found:
        hint = "; the file is probably cut short" if found < declared else ""
        raise ContentError(f"{what}: the header gives {declared:.12g}, but the file holds {found}{hint}")
