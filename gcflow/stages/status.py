"""From verdicts to results: what each result rests on decides its status, and nothing else does."""

import numpy as np
import pandas as pd

from gcflow.errors import GcflowError
from gcflow.metrology.rounding import plus_minus, two_digits
from gcflow.stages.in_force import check_for
from gcflow.stages.judging import findings, findings_by_cell
from gcflow.stages.part import Part
from gcflow.stages.quantifying import Quantified
from gcflow.stages.sample_gates import lower_end
from gcflow.stages.work import VERDICTS, Work

NAMES = ["instrument", "batch", "sample", "analyte"]


def _listed(tokens: pd.Series) -> pd.Series:
    tokens = tokens[tokens.notna() & (tokens != "")]
    return tokens.str.split(" ").explode().astype(str)


def _softened(tokens: pd.Series) -> pd.Series:
    return tokens.str.replace(":reject", ":qualify")


def causes_of(work: Work, part: Part, found: Quantified, samples: pd.DataFrame) -> pd.DataFrame:
    """Per sample cell, every verdict that bears on it, and how."""
    tokens = [
        findings_by_cell(part, samples).set_index("c")["token"],
        found.calibrations["gate_ids"].loc[samples.index],
    ]

    every = findings(part)
    for role in ("batch", "blank"):
        shared = (
            samples[["u", "analyte"]]
            .rename_axis("c")
            .reset_index()
            .merge(every[every["role"] == role], on="u", suffixes=("", "_judged"))
        )
        own = shared[(shared["analyte_judged"] == "") | (shared["analyte_judged"] == shared["analyte"])].set_index("c")
        # A blank that could not be measured proves nothing, but is no reason to withhold the samples.
        tokens.append(
            own["token"].where((own["criterion"] == "blank") | (role == "batch"), _softened(own["token"].astype(str)))
        )

    with_findings = (work.checks["gate_ids"] != "") & work.checks["instrument"].isin(part.units["instrument"].unique())
    for role in work.checks["role"][with_findings].unique():
        last, following = (check_for(work.checks, role, samples, direction=way) for way in ("backward", "forward"))
        tokens.append(last["gate_ids"].dropna())
        doubted = _listed(following["gate_ids"][(following["outcome"] == "fail") & (last["outcome"] != "fail")])
        if (work.checks["outcome"] == "gap").any():
            for way in ("backward", "forward"):
                beside = check_for(work.checks, role, samples, (*VERDICTS, "gap"), way)
                tokens.append(beside["gate_ids"][beside["outcome"] == "gap"])
        tokens.append(_softened(doubted[doubted.str.endswith(":reject")]))
    listed = (
        _listed(pd.concat([own.astype(str) for own in tokens]))
        .rename("token")
        .rename_axis("c")
        .reset_index()
        .drop_duplicates()
    )
    codes, distinct = pd.factorize(listed["token"])
    split = pd.DataFrame([token.split(":") for token in distinct], columns=["gate_id", "gate", "effect"], dtype=str)
    return split.take(codes).set_axis(listed.index).assign(c=listed["c"].astype(int))


def results_of(work: Work, part: Part, found: Quantified) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of `results` and of `causes`."""
    samples = found.cells[found.cells["role"] == "sample"]
    causes = causes_of(work, part, found, samples)
    rejected, qualified = (
        samples.index.isin(causes["c"][causes["effect"] == effect]) for effect in ("reject", "qualify")
    )
    if (~rejected & ~(samples["accepted"] & np.isfinite(samples["concentration"]))).any():
        raise GcflowError(f"{part.method.id}: a result without a value passed every gate. Nothing was written.")
    # What would qualify a result that is withheld anyway is only noted on it.
    causes.loc[(causes["effect"] == "qualify") & causes["c"].isin(samples.index[rejected]), "effect"] = "flag"
    flags = pd.Series("", samples.index, dtype=str)
    for gate, own in causes.groupby("gate")["c"]:
        flags = flags.mask(samples.index.isin(own), flags + f" {gate}")

    groups = part.groups.loc[samples["g"]].set_axis(samples.index)
    results = samples[["instrument", "batch", "analyte", "calibration", "coefficient_from", "scale"]].assign(
        sample=samples["subject"],
        station=groups["station"],
        method=part.method.id,
        sampled_at=groups["sampled_at"],
        analysed_at=samples["at"],
        injections=samples["n"],
        provisional_mg_m3=samples["concentration"],
        concentration_mg_m3=samples["concentration"].mask(rejected),
        expanded_uncertainty_mg_m3=samples["expanded"].mask(rejected),
        budget_u_mg_m3=samples["budget_u"],
        budget_k=samples["budget_k"],
        coverage=part.method.uncertainty.coverage,
        status=np.where(rejected, "rejected", np.where(qualified, "qualified", "valid")),
        flags=flags.str.lstrip(),
        reported=_reported(part, found, samples[~rejected]).reindex(samples.index, fill_value=""),
    )
    return results, results[NAMES].loc[causes["c"]].set_axis(causes.index).join(causes)


def _reported(part: Part, found: Quantified, cells: pd.DataFrame) -> pd.Series:
    """An end of the range is reported with the same water and oxygen corrections as the result."""
    verdicts = findings(part).query("criterion == 'range' and outcome == 'fail'")
    outside = pd.MultiIndex.from_frame(cells[["g", "analyte"]]).isin(
        pd.MultiIndex.from_frame(verdicts[["g", "analyte"]])
    )
    span = part.method.criteria.get("range")
    measured_end = span is not None and span.min == "detection_limit"
    corrected = found.rows.groupby("c")["after_range"].mean().loc[cells.index]
    columns = (
        cells["concentration"],
        cells["expanded"],
        cells["before_range"],
        cells["found"],
        lower_end(part, found).loc[cells.index],
        corrected,
    )
    texts = []
    for out, value, expanded, judged, peaks, low, factor in zip(
        outside, *(column.tolist() for column in columns), strict=True
    ):
        if not peaks and np.isnan(low):
            texts.append("not detected")
        elif not peaks or (out and judged < low):
            texts.append(f"< {two_digits(low * factor) if measured_end or factor != 1 else f'{low:.9g}'}")
        elif out and span and isinstance(span.upper, float):
            texts.append(f"> {span.upper * factor:.{9 if factor == 1 else 4}g}")
        else:
            texts.append(plus_minus(value, expanded))
    return pd.Series(texts, cells.index, dtype=str)
