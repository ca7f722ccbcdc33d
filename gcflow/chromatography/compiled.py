"""How the integrator's loops are compiled: cached, and free of the interpreter lock.

Numba renews a cached function only when that function's own file changes. After editing
a helper, delete this package's `__pycache__` so that its callers are compiled again.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])
_jit: Any = numba.njit
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    try:
        return cast(Function, _jit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # Neither the package folder nor the user's cache folder is writable.
        return cast(Function, _jit(**_OPTIONS)(function))


def helper(function: Function) -> Function:
    """Compile a function that only compiled code may call; it is cached inside its callers."""
    return cast(Function, _jit(no_cpython_wrapper=True, **_OPTIONS)(function))
