"""Trials: the groups of one batch that are judged together as one check, control or system check."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from gcflow.methods.schema import Trial as Rule
from gcflow.stages.in_force import calibration_for
from gcflow.stages.judging import findings_by_cell, rejects
from gcflow.stages.part import Part
from gcflow.stages.work import Work

Cell = dict[str, Any]
GATES = {
    "check": ("stability",),
    "control": ("control_trueness", "control_parallel"),
    "system_check": ("system_check",),
}


@dataclass
class Verdict:
    """What one trial says about one analyte, on one calibration."""

    trial: list[Cell]
    analyte: str
    calibration: str
    cells: list[Cell]
    """Those that bear on the analyte: its own, and those checked on behalf of all."""
    complete: bool
    more: dict[str, Any] = field(default_factory=dict)

    @property
    def last(self) -> Cell:
        return self.cells[-1]


def cells_as_records(cells: pd.DataFrame) -> list[Cell]:
    ordered = cells.rename_axis("c").reset_index().sort_values("tick", kind="stable")
    names = [str(name) for name in ordered]
    columns = (ordered[name].to_numpy(object).tolist() for name in names)
    return [dict(zip(names, values, strict=True)) for values in zip(*columns, strict=True)]


def _covers(cells: list[Cell], analytes: tuple[str, ...], parts: int, role: str) -> bool:
    """A control's parts are parallel samples; a check's are different levels."""
    distinct = "g" if role == "control" else "level"
    return all(len({cell[distinct] for cell in cells if cell["analyte"] == name}) >= parts for name in analytes)


def form_trials(part: Part, cells: list[Cell], rule: Rule) -> list[list[Cell]]:
    """Groups join a trial in order of injection, until it is complete or a level is repeated."""
    sample_ticks = {
        u: np.sort(own.to_numpy()) for u, own in part.groups[part.groups["role"] == "sample"].groupby("u")["tick"]
    }
    groups: dict[int, list[Cell]] = defaultdict(list)
    for cell in cells:
        cell["level"] = (
            cell["content"] if cell["content"] >= 0 else cell["gas"] if cell["gas"] >= 0 else cell["standard"]
        )
        groups[cell["g"]].append(cell)
    trials: list[list[Cell]] = []
    open_trials: dict[object, list[Cell]] = {}
    for group in groups.values():
        head = group[0]
        key = (head["u"], head["standard"] if head["role"] == "control" else "")
        trial = open_trials.get(key)
        if trial is not None:
            needed = _on_behalf(part, rule, head) or tuple({cell["analyte"] for cell in trial})
            between = np.ptp(np.searchsorted(sample_ticks.get(head["u"], []), [trial[-1]["tick"], head["tick"]]))
            further_level = rule.parts > 1 and head["role"] != "control" and not between
            repeated = head["role"] != "control" and any(cell["standard"] == head["standard"] for cell in trial)
            if repeated or (_covers(trial, needed, rule.parts, head["role"]) and not further_level):
                trial = None
        if trial is None:
            trials.append(trial := [])
            open_trials[key] = trial
        trial += group
    return sorted(trials, key=lambda trial: trial[-1]["tick"])


def _on_behalf(part: Part, rule: Rule, cell: Cell) -> tuple[str, ...]:
    whole = part.setups[cell["setup"]].whole
    return tuple(whole.get(name, name) for name in rule.on_behalf_of_all)


def verdicts_of(work: Work, part: Part, trials: list[list[Cell]], rule: Rule) -> Iterator[list[Verdict]]:
    """Per trial, a verdict to be reached for each analyte that it bears on and that has a calibration."""
    if not trials:
        return
    role = trials[0][0]["role"]
    slots: list[Cell] = []
    for number, trial in enumerate(trials):
        last, setup = trial[-1], part.setups[trial[-1]["setup"]]
        about = {column: last[column] for column in ("u", "instrument", "batch", "tick")}
        for name in setup.calibrated if role == "check" else setup.reported:
            slots.append(
                about | {"number": number, "analyte": name, "calibrant": part.method.calibration.calibrant or name}
            )
    frame = pd.DataFrame(slots)
    in_force = calibration_for(work, part, frame, role)
    by_trial: dict[int, list[Verdict]] = defaultdict(list)
    for slot, calibration, accepted in zip(slots, in_force["batch"], in_force["accepted"], strict=True):
        trial, name = trials[slot["number"]], slot["analyte"]
        on_behalf = _on_behalf(part, rule, trial[0])
        cells = [cell for cell in trial if cell["analyte"] == name or cell["analyte"] in on_behalf]
        if cells and accepted:
            complete = _covers(cells, on_behalf or (name,), rule.parts, role)
            by_trial[slot["number"]].append(Verdict(trial, name, calibration, cells, complete))
    yield from (by_trial[number] for number in range(len(trials)))


def judges(part: Part, role: str) -> bool:
    """Whether the method has limits for this role. If it has none, the batch is told so."""
    judged = [name for name, gates in GATES.items() if any(map(part.runs, gates))]
    if role not in judged:
        batches = part.groups[part.groups["role"] == role].drop_duplicates("u")[["u", "at"]]
        detail = f"this method has no limits for the role {role}; it judges {' and '.join(judged) or 'no such role'}"
        part.state("not_judged", batches.assign(role="batch", subject=role), 1, detail=detail)
    return role in judged


def judged_cells(part: Part, cells: pd.DataFrame, rule: Rule) -> pd.DataFrame:
    """Beside the analytes checked on behalf of all, another is judged only where it was measured."""
    unheld = cells[~cells["accepted"]].drop_duplicates("g")
    part.state("not_judged", unheld.assign(analyte=""), 1, detail="no accepted calibration was in force before it")
    cells = cells[cells["accepted"]]
    if rule.on_behalf_of_all:
        names = {setup.whole.get(name, name) for setup in part.setups.values() for name in rule.on_behalf_of_all}
        cells = cells[cells["analyte"].isin(names) | (cells["found"] > 0)]
    return cells


def tokens_by_cell(part: Part, *roles: str) -> dict[int, list[str]]:
    tokens: dict[int, list[str]] = defaultdict(list)
    for c, token in findings_by_cell(part, part.of_role(*roles))[["c", "token"]].to_numpy():
        tokens[c].append(token)
    return tokens


def check_row(verdict: Verdict, tokens: dict[int, list[str]]) -> dict[str, Any]:
    """The row of `checks`. A failure counts from its first failing part; a part alone cannot pass."""
    own = " ".join(dict.fromkeys(token for cell in verdict.cells for token in tokens[cell["c"]]))
    failing = [cell for cell in verdict.cells if rejects(" ".join(tokens[cell["c"]]))]
    reached = {"fail": bool(failing), "incomplete": not verdict.complete, "warn": ":flag" in own, "pass": True}
    outcome = next(name for name, holds in reached.items() if holds)
    when = failing[0] if failing else verdict.last
    return (
        {column: when[column] for column in ("instrument", "batch", "role", "tick")}
        | verdict.more
        | {
            "trial": verdict.trial[0]["subject"],
            "analyte": verdict.analyte,
            "calibration": verdict.calibration,
            "checked_at": when["at"],
            "outcome": outcome,
            "gate_ids": own,
        }
    )
