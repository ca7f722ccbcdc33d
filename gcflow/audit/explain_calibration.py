"""A calibration with its numbers filled in."""

from typing import Any

from gcflow.metrology.formulas import PPM_PER_UNIT
from gcflow.site.setups import Setup

Row = dict[str, Any]


def number(value: float | None) -> str:
    return "?" if value is None else f"{value:.7g}"


def calibration_lines(
    setup: Setup, curve: Row, levels: list[Row], certificates: list[Row], injections: list[Row]
) -> list[str]:
    rule, analyte = setup.method.calibration, curve["analyte"]
    weights = "" if rule.weighting == "none" else f", weights {rule.weighting}"
    verdict = "accepted" if curve["accepted"] else "NOT accepted"
    lines = [f"Batch {curve['batch']}, {analyte}, model {rule.model}{weights} ({rule.source}): {verdict}"]
    for level in levels:
        listed = [
            c
            for c in certificates
            if c["standard"] == level["standard"] and setup.whole.get(c["analyte"], c["analyte"]) == analyte
        ]
        own = [row for row in injections if row["standard"] == level["standard"]]
        content = " + ".join(_certified(setup, certificate) for certificate in listed)
        if rule.amount == "injected_mass":
            volumes = sorted({row["injected_volume_ul"] or 0 for row in own})
            content += f" × {' or '.join(f'{volume:g}' for volume in volumes)} µl / 1000"
        lines.append(
            f"{level['standard']}: x = {content} = {number(level['amount'])} {curve['amount_unit']}"
            + " (the odd one out)" * level["odd"]
        )
        lines.append(
            f"    S = {', '.join(number(row['signal']) for row in own)}; mean {number(level['signal'])}; S/x = {number(level['response'])}"
        )
    return lines + _formula(rule.model, rule.weighting, curve, levels, injections)


def _certified(setup: Setup, certificate: Row) -> str:
    text = f"{number(certificate['value'])} {certificate['unit']}"
    ppm = setup.method.ppm
    if certificate["unit"] in PPM_PER_UNIT and (conversion := ppm.get(certificate["analyte"])):
        to_ppm = "" if certificate["unit"] == "ppm" else f" × {PPM_PER_UNIT[certificate['unit']]:g}"
        return f"{text}{to_ppm} × {number(conversion.mg_m3)} ({conversion.source})"
    return text


def _formula(model: str, weighting: str, curve: Row, levels: list[Row], injections: list[Row]) -> list[str]:
    if curve["c1"] is None:
        return ["No curve could be fitted."]
    slope = number(curve["c1"])
    if model == "mean_response":
        responses = [number(level["response"]) for level in levels if level["response"] is not None]
        return [f"K = mean of S/x = ({' + '.join(responses)}) / {len(responses)} = {slope}"]
    if model == "mean_factor":
        factors = [row["amount"] / row["signal"] for row in injections if row["amount"]]
        return [
            f"f = mean of x/S over the injections = {number(sum(factors))} / {len(factors)} = {number(1 / curve['c1'])}; K = 1/f = {slope}"
        ]
    if model == "origin" and weighting == "none":
        products, squares = (sum(row["amount"] * row[other] for row in injections) for other in ("signal", "amount"))
        return [f"K = Σ x·S / Σ x² = {number(products)} / {number(squares)} = {slope}"]
    return [
        f"Least squares over {curve['injections']} injections: S = {number(curve['c0'])} + {slope}·x + {number(curve['c2'])}·x²"
    ]
