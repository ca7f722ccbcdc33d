"""The reference conditions that one result is expressed at."""

import re

from gcflow.methods.schema import Method
from gcflow.reports.language import Language
from gcflow.stages.corrections import applied


def reference_conditions(say: Language, method: Method, matrix: str, water_given: bool, oxygen_ref_pct: str) -> str:
    """`oxygen_ref_pct` lists the sample's distinct values, with spaces between them."""
    steps = applied(method)
    parts = [say.quantities(_for_matrix(method.reference_conditions, matrix)) or say("conditions.unstated")]
    if "matrix_factor" in steps and matrix:
        parts.append(say.term("matrix", matrix))
    if "dry_gas" in steps:
        parts.append(say("conditions.dry" if water_given else "conditions.wet"))
    if "oxygen_reference" in steps and oxygen_ref_pct:
        oxygen = " / ".join(say.number(float(value)) for value in oxygen_ref_pct.split())
        parts.append(say("conditions.oxygen", oxygen=oxygen))
    return "; ".join(parts)


def _for_matrix(conditions: str, matrix: str) -> str:
    """Of '101.3 kPa; 20 °C for workplace air, 0 °C for ambient air', what holds for one matrix."""
    clauses = [clause.partition(" for ") for clause in re.split(r"[;,] ", conditions)]
    own = [value for value, _, matrices in clauses if matrix and re.search(rf"\b{re.escape(matrix)}s?\b", matrices)]
    if len(own) != 1:
        return conditions
    return ", ".join([*own, *(value for value, _, matrices in clauses if not matrices)])
