"""A method's criteria as a Great Expectations suite.

A suite judges a table of statistics with the columns `criterion`, `value` and `detection_limit`.
"""

import os
from collections.abc import Iterable, Iterator
from typing import Any

os.environ["GX_ANALYTICS_ENABLED"] = "false"

import great_expectations.expectations as gxe
import numpy as np
from great_expectations import ExpectationSuite
from great_expectations.expectations.row_conditions import Column

from gcflow.methods.catalogue import describe
from gcflow.methods.schema import Criterion, Method
from gcflow.metrology.rounding import significant


def build_suite(method: Method, criteria: Iterable[str] | None = None) -> ExpectationSuite:
    """The suite for all of a method's criteria, or for some. Each expectation's `meta` says what it decides."""
    keys = list(method.criteria if criteria is None else criteria)
    # Range checks pass on NaN and on an empty table; these two do not.
    guards = [
        gxe.ExpectTableRowCountToBeBetween(min_value=1, meta={"outcome": "not_evaluable"}),
        gxe.ExpectColumnValuesToNotBeNull(column="value", meta={"outcome": "not_evaluable"}),
    ]
    limits = [expectation for key in keys for expectation in _expectations(key, method.criteria[key])]
    return ExpectationSuite(name=method.id, expectations=[*guards, *limits], notes=method.title or None)


def _expectations(key: str, criterion: Criterion) -> Iterator[gxe.Expectation]:
    def common(outcome: str) -> dict[str, Any]:
        return {
            "row_condition": Column("criterion") == key,
            "severity": "warning" if outcome == "warn" else "critical",
            "description": f"{describe(key).measures}: {criterion.limit} ({criterion.source})",
            "meta": {
                "criterion": key,
                "outcome": outcome,
                "clause": criterion.clause,
                "basis": criterion.basis,
            },
        }

    low, high, strict = criterion.min, criterion.upper, criterion.below is not None
    if isinstance(low, float) or isinstance(high, float):
        yield gxe.ExpectColumnValuesToBeBetween(
            column="value",
            min_value=_number(low),
            max_value=_number(high),
            strict_max=strict,
            **common("fail"),
        )
    for limit, larger, smaller, or_equal in (
        (low, "value", "detection_limit", True),
        (high, "detection_limit", "value", not strict),
    ):
        if limit == "detection_limit":
            yield gxe.ExpectColumnPairValuesAToBeGreaterThanB(
                column_A=larger, column_B=smaller, or_equal=or_equal, **common("fail")
            )
    if criterion.warn_max is not None:
        yield gxe.ExpectColumnValuesToBeBetween(column="value", max_value=_number(criterion.warn_max), **common("warn"))


def _number(limit: float | str | None) -> float | None:
    return float(significant(np.array(limit))) if isinstance(limit, float) else None
