"""Counts with their nouns."""


def noun_for(count: int, one: str, many: str = "") -> str:
    return one if count == 1 else many or one + "s"


def count_of(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {noun_for(count, one, many)}"
