"""The statistics that a method can put limits on, in plain words."""

import tomllib
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path


@dataclass(frozen=True)
class Statistic:
    measures: str
    remedy: str
    unit: str = ""
    says: str = ""
    supply: str = ""
    needs: list[str] = field(default_factory=list)


@cache
def catalogue() -> dict[str, Statistic]:
    entries = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    return {key: Statistic(**entry) for key, entry in entries.items()}


@cache
def describe(criterion: str) -> Statistic:
    """What a criterion such as 'hold_time.pet' measures. KeyError if nothing computes it."""
    gate, _, case = criterion.partition(".")
    found = catalogue().get(criterion) or catalogue()[f"{gate}.*" if case else gate]
    return replace(found, measures=found.measures.format(case=case))
