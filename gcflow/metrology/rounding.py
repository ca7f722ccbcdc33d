"""Rounding: for comparison with a limit, and for display."""

from decimal import ROUND_HALF_UP, Context, Decimal

import numpy as np

from gcflow.metrology.formulas import Floats

COMPARED_DIGITS = 9
_EXACT = Context(prec=800, rounding=ROUND_HALF_UP)


def significant(values: Floats, digits: int = COMPARED_DIGITS) -> Floats:
    """Rounded so that exactly 15 % is 15, whatever binary arithmetic made of it."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        shift = digits - 1 - np.floor(np.log10(np.abs(values)))
        up, down = 10.0 ** np.maximum(shift, 0), 10.0 ** np.maximum(-shift, 0)
        rounded = np.rint(values * up / down) / up * down
    return np.where(np.isfinite(rounded), rounded, values)


def _decimal(value: float) -> Decimal:
    return Decimal(f"{value:.12g}")


def _two_digits(value: Decimal) -> Decimal:
    rounded = _EXACT.quantize(value, Decimal(1).scaleb(value.adjusted() - 1))
    return _EXACT.quantize(rounded, Decimal(1).scaleb(rounded.adjusted() - 1))


def two_digits(value: float) -> str:
    return f"{_two_digits(_decimal(value)):f}"


def plus_minus(value: float, uncertainty: float) -> str:
    """'X ± U': U to two significant digits, X to the same place, ties away from zero."""
    if not uncertainty > 0:
        return f"{value:.4g}"
    shown_u = _two_digits(_decimal(uncertainty))
    shown = _EXACT.quantize(_decimal(value), shown_u)
    return f"{shown.copy_abs() if shown.is_zero() else shown:f} ± {shown_u:f}"
