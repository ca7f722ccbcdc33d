"""Have the pending statistics judged, and put the verdicts that are no pass into words."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from gcflow.methods.analytes import ANALYTES
from gcflow.methods.catalogue import describe
from gcflow.methods.schema import LIMITS, OUTCOMES, Criterion, digest
from gcflow.stages.part import Part, Stated

FINDING_COLUMNS = ["u", "g", "role", "analyte", "criterion", "outcome", "token"]
FROM_INPUT = ("required_inputs", "batch_complete", "history_complete")
"""Where these are caused by input that was set aside, the results name that input too."""
LABELS = {
    "sample": "sample",
    "check": "check",
    "control": "control",
    "system_check": "system check",
    "blank": "blank",
    "unknown": "standard",
}


def judge_pending(part: Part) -> None:
    if not part.pending:
        return
    from gcflow.expectations.verdicts import judge  # Seconds to import, and idle nights never need it.

    stated, part.pending = part.pending, []
    by_criterion: dict[str, list[Stated]] = defaultdict(list)
    for own in stated:
        by_criterion[own.criterion].append(own)
    values = {key: np.concatenate([own.value for own in listed]) for key, listed in by_criterion.items()}
    limits = {
        key: np.concatenate([own.more["detection_limit"] for own in listed])
        for key, listed in by_criterion.items()
        if "detection_limit" in listed[0].more
    }
    for key, outcomes in judge(part.method, values, limits).items():
        ends = np.cumsum([len(own.value) for own in by_criterion[key]])
        for own, outcome in zip(by_criterion[key], np.split(outcomes, ends[:-1]), strict=True):
            own.outcome = outcome
            _put_into_words(part, own)
    part.judged += stated


def _put_into_words(part: Part, stated: Stated) -> None:
    """What is no pass, and every control, since a control may carry a note from the method."""
    places = np.flatnonzero((stated.outcome > 0) | (stated.criterion == "control_trueness"))
    if not len(places):
        return
    rows = stated.about.take(places).set_axis(places)
    more = {name: own if isinstance(own, str) else own[places] for name, own in stated.more.items()}
    defaults: dict[str, Any] = {"g": -1, "analyte": "", "part": "", "caused_by": "", "detection_limit": np.nan}
    judged: dict[str, Any] = {
        "criterion": stated.criterion,
        "value": stated.value[places],
        "outcome": np.array(OUTCOMES)[stated.outcome[places]],
    }
    worded = _worded(part, rows.assign(**{k: v for k, v in defaults.items() if k not in rows} | more | judged))
    stated.worded = worded[["gate_id", "finding"]]
    part.findings.append(worded.loc[worded["gate_id"] != "", FINDING_COLUMNS])


def findings(part: Part) -> pd.DataFrame:
    if not part.findings:
        return pd.DataFrame(columns=FINDING_COLUMNS).astype({"u": int, "g": int, "analyte": str, "role": str})
    return pd.concat(part.findings, ignore_index=True)


def findings_by_cell(part: Part, cells: pd.DataFrame) -> pd.DataFrame:
    """What was found about each of these cells, or about its whole group."""
    found = (
        cells[["g", "analyte"]].rename_axis("c").reset_index().merge(findings(part), on="g", suffixes=("", "_judged"))
    )
    return found[(found["analyte_judged"] == "") | (found["analyte_judged"] == found["analyte"])]


def rejects(tokens: str) -> bool:
    """A token is 'gate_id:gate:bearing'. Calibrations and checks keep theirs for the results that rest on them."""
    return ":reject" in tokens


def first_rejection(tokens: pd.Series) -> pd.Series:
    """The id of the gate that made each calibration or check fail, if any did."""
    codes, distinct = pd.factorize(tokens.fillna(""))
    ids = [next((t.partition(":")[0] for t in own.split() if rejects(t)), "") for own in distinct]
    return pd.Series(pd.array(ids, dtype=str).take(codes), tokens.index)


def bearing(criterion: Criterion, outcome: str) -> str:
    """What a verdict does to the results that it bears on."""
    if outcome == "warn":
        return "flag"
    withholds = criterion.effect == "reject" or (criterion.effect == "reject_on_fail" and outcome == "fail")
    return "reject" if withholds else "qualify"


def _worded(part: Part, rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.join(part.units[["instrument", "batch"]], on="u").assign(day=part.local_days(rows, "at"))
    dates = {day: f"{(t := pd.Timestamp(day, unit='D')).day} {t:%b %Y}" for day in rows["day"].unique()}
    columns = ["instrument", "batch", "role", "subject", "analyte", "part", "criterion", "outcome", "day"]
    columns += ["value", "caused_by", "detection_limit", "detail", "missing"]
    words = []
    for values in zip(*(rows[column].tolist() for column in columns), strict=True):
        row = dict(zip(columns, values, strict=True))
        if row["outcome"] == "pass":
            words.append(("", "", row["detail"]))
            continue
        criterion = part.method.criteria[row["criterion"]]
        gate_id = digest(*values[:8], f"{row['value']:.6g}")[:12]
        bears = bearing(criterion, row["outcome"])
        token = f"{gate_id}:{row['criterion'].partition('.')[0]}:{bears}"
        if row["caused_by"] and row["criterion"] in FROM_INPUT:
            token += f" {row['caused_by']}:input:{bears}"
        finding = f"{row['instrument']}, {dates[row['day']]}{_about(row)}: {_remark(row, criterion)}"
        words.append((gate_id, token, finding))
    return rows.join(pd.DataFrame(words, rows.index, ["gate_id", "token", "finding"], dtype=str))


def _about(row: dict[str, Any]) -> str:
    role, subject = row["role"], row["subject"]
    if role == "calibration":
        named = "calibration" if subject == "calibration" else f"calibration level '{subject}'"
    else:
        named = f"{LABELS[role]} '{subject}'" if role in LABELS else f"batch {row['batch']}"
    analyte = ANALYTES[row["analyte"]].name if row["analyte"] in ANALYTES else row["analyte"]
    return "".join(f", {word}" for word in (named, analyte, row["part"]) if word)


def _remark(row: dict[str, Any], criterion: Criterion) -> str:
    statistic, detail = describe(row["criterion"]), row["detail"].rstrip(".")
    if statistic.says and row["outcome"] != "not_evaluable":
        return f"{statistic.says}{': ' if detail else ''}{detail} ({criterion.source})."
    unit = f" {statistic.unit}" if statistic.unit else ""
    limit = criterion.limit.replace("detection limit", "the detection limit")
    if "detection limit" in limit and not math.isnan(row["detection_limit"]):
        limit = limit.replace("detection limit", f"detection limit {row['detection_limit']:.3g}")
    terms = (
        f"({'' if limit.startswith('warns') else 'limit '}{limit.replace(',', unit + ',')}{unit}, {criterion.source})"
    )
    if row["outcome"] == "not_evaluable":
        return f"{statistic.measures} cannot be evaluated{': ' if row['missing'] else ''}{row['missing']} {terms}."
    if math.isinf(row["value"]):
        return f"{detail or statistic.measures + ' is out of all bounds'} {terms}."
    return f"{statistic.measures} is {_shown(row['value'], criterion)}{unit} {terms}." + (
        f" {detail}." if detail else ""
    )


def _shown(value: float, criterion: Criterion) -> str:
    """Three digits, or as many more as it takes to stay on the same side of each limit."""
    limits = [limit for name in LIMITS if isinstance(limit := getattr(criterion, name), float)]
    sides = (n for n in range(3, 9) if all((float(f"{value:.{n}g}") - x) * (value - x) > 0 for x in limits))
    digits = next(sides, 9)
    return f"{float(f'{value:.{digits}g}'):.12g}"
