"""The floor F: the least that a process pays to use Great Expectations and Prefect's temporary server."""

import great_expectations  # noqa: F401
from prefect import flow


@flow
def empty() -> None:
    """Nothing."""


if __name__ == "__main__":
    empty()
