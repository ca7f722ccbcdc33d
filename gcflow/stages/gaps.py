"""Gaps in the row of checks: one that was excluded whole, or a standard whose role could not be read.

A gap is no verdict. It marks the samples between the verdicts on either side of it, in other batches too.
"""

from typing import Any

import pandas as pd

from gcflow.stages.in_force import calibration_for
from gcflow.stages.judging import findings
from gcflow.stages.part import Part
from gcflow.stages.work import Work


def gaps(work: Work, part: Part) -> list[dict[str, Any]]:
    """Rows of `checks`, one per gap and analyte."""
    groups = part.groups[~part.groups["counts"] & (part.groups["role"] != "calibration")]
    if groups.empty:
        return []
    tokens = findings(part).groupby("g")["token"].agg(" ".join)
    rows = []
    for group in groups.to_dict("records"):
        setup, role = part.setups[group["setup"]], "check" if group["role"] == "unknown" else group["role"]
        names = setup.calibrated if role == "check" else setup.reported
        about = pd.DataFrame([group] * len(names)).assign(calibrant=part.method.calibration.calibrant or names)
        common = {column: group[column] for column in ("instrument", "batch", "tick")}
        common |= {"role": role, "trial": group["subject"], "checked_at": group["at"], "outcome": "gap"}
        common |= {"gate_ids": tokens.get(group["g"], "")}
        in_force = calibration_for(work, part, about, role)["batch"]
        rows += [
            common | {"analyte": name, "calibration": batch}
            for name, batch in zip(names, in_force, strict=True)
            if batch
        ]
    return rows
