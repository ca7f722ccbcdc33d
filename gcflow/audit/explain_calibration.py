"""A calibration with its numbers filled in."""

from gcflow.aliases import Fields
from gcflow.metrology.formulas import PPM_PER_UNIT
from gcflow.site.setups import Setup


def number(value: float | None) -> str:
    return "?" if value is None else f"{value:.7g}"


def calibration_lines(
    setup: Setup, curve: Fields, levels: list[Fields], certificates: list[Fields], injections: list[Fields]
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
        amount = f"{number(level['amount'])} {curve['amount_unit']}"
        worked = amount if content == amount else f"{content} = {amount}"
        lines.append(f"{level['standard']}: x = {worked}" + " (the odd one out)" * level["odd"])
        signals = ", ".join(number(row["signal"]) for row in own)
        lines.append(f"    S = {signals}; mean {number(level['signal'])}; S/x = {number(level['response'])}")
    return lines + _formula(rule.model, rule.weighting, curve, levels, injections)


def _certified(setup: Setup, certificate: Fields) -> str:
    text = f"{number(certificate['value'])} {certificate['unit']}"
    ppm = setup.method.ppm
    if certificate["unit"] in PPM_PER_UNIT and (conversion := ppm.get(certificate["analyte"])):
        to_ppm = "" if certificate["unit"] == "ppm" else f" × {PPM_PER_UNIT[certificate['unit']]:g}"
        return f"{text}{to_ppm} × {number(conversion.mg_m3)} ({conversion.source})"
    return text


def _formula(model: str, weighting: str, curve: Fields, levels: list[Fields], injections: list[Fields]) -> list[str]:
    if curve["c1"] is None:
        return ["No curve could be fitted."]
    slope = number(curve["c1"])
    if model == "mean_response":
        responses = [number(level["response"]) for level in levels if level["response"] is not None]
        return [f"K = mean of S/x = ({' + '.join(responses)}) / {len(responses)} = {slope}"]
    if model == "mean_factor":
        factors = [row["amount"] / row["signal"] for row in injections if row["amount"]]
        mean = f"{number(sum(factors))} / {len(factors)} = {number(1 / curve['c1'])}"
        return [f"f = mean of x/S over the injections = {mean}; K = 1/f = {slope}"]
    if model == "origin" and weighting == "none":
        products, squares = (sum(row["amount"] * row[other] for row in injections) for other in ("signal", "amount"))
        return [f"K = Σ x·S / Σ x² = {number(products)} / {number(squares)} = {slope}"]
    polynomial = f"{number(curve['c0'])} + {slope}·x" + (f" + {number(curve['c2'])}·x²" if curve["c2"] else "")
    return [f"Least squares over {curve['injections']} injections: S = {polynomial}"]
