"""Control charts: each point with its limits and the run rules that it trips. They set no status."""

from datetime import UTC, datetime, time

import numpy as np
import pandas as pd

from gcflow.metrology.charts import LONGEST_RULE, range_factors, run_rules
from gcflow.stages.part import Part, numbers
from gcflow.stages.work import Work

CHART = ["instrument", "chart", "role", "analyte"]
BIAS_FACTORS = (0.0, 2.0, 3.0)


def _factors(n: pd.Series) -> np.typing.NDArray[np.float64]:
    """Centre, warning and action limit in σ: of a range of n, or of a bias where n is 0."""
    codes, sizes = pd.factorize(n)
    return np.array([range_factors(int(size)) if size else BIAS_FACTORS for size in sizes]).reshape(-1, 3)[codes]


def chart_points(work: Work) -> pd.DataFrame:
    frames = [_with_norms(part) for part in work.parts if part.points]
    if not frames:
        return pd.DataFrame()
    points = pd.concat(frames, ignore_index=True).sort_values("tick", ignore_index=True)
    points["limits"] = "method"
    for part in work.parts:
        if part.method.charts.limits == "lab":
            _use_own_limits(work, part, points, points["method"] == part.method.digest)
    points[["centre", "warning", "action"]] = _factors(points["n"]) * numbers(points, "sigma")[:, None]

    last = f"QUALIFY row_number() OVER (PARTITION BY {', '.join(CHART)} ORDER BY tick DESC) < {LONGEST_RULE}"
    columns = [*CHART, "tick", "n", "value", "centre", "warning", "action"]
    every = pd.concat(
        [
            work.earlier("chart_points", ", ".join(columns), last).assign(place=-1),
            points[columns].assign(place=points.index),
        ]
    )
    every = every.sort_values([*CHART, "tick"], ignore_index=True)
    value, centre, warning, action = (numbers(every, column) for column in ("value", "centre", "warning", "action"))
    rules = run_rules(
        value, centre, warning, action, numbers(every, "n") == 0, np.asarray(every.groupby(CHART).cumcount(), np.int64)
    )
    signals = pd.Series("", every.index, dtype=str)
    for name, fired in rules.items():
        signals = signals.mask(fired, signals + f" {name}")
    own = every["place"] >= 0
    return points.assign(charted_at=points["at"], signals=signals[own].str.lstrip().set_axis(every["place"][own]))


def _with_norms(part: Part) -> pd.DataFrame:
    """The σ that puts the action limit at the method's norm, unless the method states σ itself."""
    points: pd.DataFrame = pd.concat(part.points, ignore_index=True)
    points = points.loc[np.isfinite(numbers(points, "value"))]
    limits = {
        key: gate.warn_max if isinstance(gate.warn_max, float) else gate.upper
        for key, gate in part.method.criteria.items()
    }
    norm = points["criterion"].map(limits).astype(float)
    # A norm on the standard deviation bounds s; the range that goes with that s is d₂ times as wide.
    factors = _factors(points["n"])
    sigma = norm.where(points["criterion"] != "replicate_rsd", norm * factors[:, 0]) / factors[:, 2]
    if stated := part.method.charts.sigma_repeatability_pct:
        sigma = sigma.where(points["n"] == 0, stated)
    return points.assign(sigma=sigma, method=part.method.digest)


def _use_own_limits(work: Work, part: Part, points: pd.DataFrame, chosen: pd.Series) -> None:
    """σ from each chart's first points; the points after those are held against it."""
    rule = part.method.charts
    since = datetime.combine(rule.baseline_from or datetime(1970, 1, 1), time(), UTC)
    first = f"WHERE charted_at >= ? QUALIFY row_number() OVER (PARTITION BY {', '.join(CHART)} ORDER BY tick) <= ?"
    columns = [*CHART, "tick", "n", "value"]
    earlier = work.earlier("chart_points", ", ".join(columns), first, [since, rule.baseline_points])
    baseline = (
        pd.concat([earlier, points.loc[points["at"] >= since, columns]])
        .sort_values("tick")
        .groupby(CHART)
        .head(rule.baseline_points)
    )
    is_range = (baseline["n"] > 0).to_numpy()
    estimate = np.where(
        is_range,
        baseline["value"] / np.where(is_range, _factors(baseline["n"])[:, 0], 1),
        baseline["value"] ** 2,
    )
    own = (
        baseline.assign(estimate=estimate)
        .groupby(CHART)
        .agg(mean=("estimate", "mean"), count=("tick", "size"), until=("tick", "max"))
    )
    joined = points[CHART].join(own[(own["count"] == rule.baseline_points) & (own["mean"] > 0)], on=CHART)
    after = chosen & (points["tick"].astype(float) > joined["until"])
    points.loc[after, "sigma"] = joined["mean"].where(points["n"] > 0, np.sqrt(joined["mean"]))
    points.loc[after, "limits"] = "lab"
