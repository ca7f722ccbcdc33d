"""Run a suite on a table of statistics, and give each row its outcome."""

import threading
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from gcflow.errors import GcflowError
from gcflow.expectations.suites import build_suite
from gcflow.methods.schema import Method
from gcflow.metrology.rounding import significant

OUTCOMES = ["pass", "warn", "fail", "not_evaluable"]
EVERY_ROW = {
    "result_format": "COMPLETE",
    "partial_unexpected_count": 0,
    "return_unexpected_index_query": False,
}
_ONE_AT_A_TIME = threading.Lock()


class SuiteError(GcflowError):
    """A suite could not judge its table, so nothing may be released."""


@cache
def _batch_definition() -> Any:
    from great_expectations import get_context
    from great_expectations.data_context.types import base

    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(),
        progress_bars=base.ProgressBarsConfig(globally=False),
        analytics_enabled=False,
    )
    source = get_context(project_config=config, mode="ephemeral").data_sources.add_pandas("gcflow")
    return source.add_dataframe_asset("statistics").add_batch_definition_whole_dataframe("all")


def judge(method: Method, statistics: pd.DataFrame) -> "pd.Categorical[str]":
    """One outcome per row. A row passes only if an expectation for its criterion is seen to have checked it."""
    if missing := {"criterion", "value"} - set(statistics.columns):
        raise SuiteError(f"{method.id}: the statistics have no column {min(missing)!r}.")
    bound = statistics.get("detection_limit", pd.Series(np.nan, statistics.index))
    table = pd.DataFrame(
        {
            "criterion": pd.Categorical(statistics["criterion"]),
            "value": significant(statistics["value"].to_numpy(float)),
            "detection_limit": significant(np.asarray(bound, np.float64)),
        }
    )
    counts = {str(key): n for key, n in table["criterion"].value_counts(dropna=False).items() if n}
    if unknown := counts.keys() - method.criteria.keys():
        raise SuiteError(f"{method.id} has no criterion {min(unknown)!r}.")
    with _ONE_AT_A_TIME:
        batch = _batch_definition().get_batch({"dataframe": table})
        results = batch.validate(build_suite(method, sorted(counts)), result_format=EVERY_ROW).results

    severity, checked = np.zeros(len(table), np.int8), set()
    for result in results:
        meta, found = result.expectation_config.meta, result.result
        rows = np.array(found.get("unexpected_index_list") or [], int)
        expected = counts.get(meta.get("criterion"), len(table))
        seen = found.get("element_count", found.get("observed_value"))
        if not seen or seen != expected or len(rows) != found.get("unexpected_count", 0):
            raise SuiteError(f"{method.id}: {result.expectation_config.type} judged {seen or 0} of {expected} rows.")
        outcome = np.full(len(rows), OUTCOMES.index(meta["outcome"]), np.int8)
        if "column_A" in result.expectation_config.kwargs:
            outcome[np.isnan(table["detection_limit"].to_numpy()[rows])] = OUTCOMES.index("not_evaluable")
        severity[rows] = np.maximum(severity[rows], outcome)
        checked.add(meta.get("criterion"))
    if unchecked := counts.keys() - checked:
        raise SuiteError(f"{method.id}: no expectation judged {min(unchecked)!r}.")
    return pd.Categorical.from_codes(severity, pd.Index(OUTCOMES))
