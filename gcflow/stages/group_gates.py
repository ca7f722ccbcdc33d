"""Statistics of each group that need no calibration: inputs, replicates, certificates, decisions."""

import pandas as pd

from gcflow.stages.assembly import WITH_STANDARD
from gcflow.stages.decisions import cited
from gcflow.stages.part import Part


def state_groups(part: Part) -> None:
    groups, cells = part.groups, part.cells
    part.state("required_inputs", groups, groups["faults"], detail=groups["problem"], caused_by=groups["set_aside"])
    troubled = cells[cells["problem"] != ""]
    part.state("required_inputs", troubled, 1, detail=troubled["problem"])
    part.state_by_case("replicate_count", groups["role"], groups, groups["n"])

    sound = cells[cells["sound"]]
    state_replicate_range(part, sound[sound["role"].isin(WITH_STANDARD) & (sound["content"] != 0)])
    traced = part.rows[part.rows["source"] == "gcflow"].groupby("c")["clipped"].sum()
    part.state("clipped", cells.loc[traced.index], traced)
    unlisted = part.rows[part.rows["code"] == "unlisted"].groupby("g")["i"].nunique()
    part.state("peaks_listed", groups.loc[unlisted.index], unlisted)

    standards = cells[cells["certified_unit"].notna()]
    expired = part.local_days(standards, "at") - standards["valid_day"]
    named = "The standard is " + standards["standard"]
    missing = "the standards sheet gives no valid_until for " + standards["standard"]
    part.state("standard_valid", standards, expired, detail=named, missing=missing)
    certified = standards[(standards["gas"] != 0) & (standards["solution"] != 0)]
    lacking = "the standards sheet gives no uncertainty_pct"
    part.state_by_case(
        "standard_uncertainty", certified["role"], certified, certified["uncertainty_pct"], missing=lacking
    )
    _state_manual_changes(part)


def state_replicate_range(part: Part, cells: pd.DataFrame) -> None:
    cells = cells[cells["n"] > 1]
    part.state("replicate_range", cells, cells["range_pct"])
    charted = cells[cells["found"] == cells["n"]]
    part.chart("replicates", "replicate_range", charted, charted["range_pct"], charted["n"])


def _state_manual_changes(part: Part) -> None:
    """A change to a sample marks that sample; to a standard, its calibration; to anything else, the batch."""
    changes = []
    for decision in (d for d in part.decisions if "groups" in d):
        verb = "has bounds set by hand" if decision["kind"] == "bounds" else "is excluded"
        for u, role, sample, at in decision["groups"].to_numpy():
            scope = {"sample": ("sample", sample), "calibration": ("calibration", "calibration")}.get(
                role, ("batch", "batch")
            )
            changes.append((u, *scope, decision["analyte"], at, f"'{decision['target']}' {verb}, {cited(decision)}"))
    if changes:
        by = ["u", "role", "subject", "analyte"]
        listed = pd.DataFrame(changes, columns=[*by, "at", "text"]).drop_duplicates([*by, "text"]).groupby(by)
        about = listed.agg(at=("at", "max"), count=("text", "size"), text=("text", "; ".join)).reset_index()
        about = about.merge(part.groups[[*by[:3], "g"]], how="left").fillna({"g": -1}).astype({"g": int})
        about["g"] = about["g"].where(about["role"] == "sample", -1)
        part.state("manual_change", about, about["count"], detail=about["text"])
