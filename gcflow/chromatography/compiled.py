"""How the integrator's loops are compiled: cached, and free of the interpreter lock."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])
_jit: Any = numba.njit
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_SOURCES = zlib.crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    # Numba's cache watches the function's own file only, and would keep the old code of helpers from other files.
    function.__qualname__ += f"_{_SOURCES:08x}"
    try:
        return cast(Function, _jit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # Neither the package folder nor the user's cache folder is writable.
        return cast(Function, _jit(**_OPTIONS)(function))


def helper(function: Function) -> Function:
    """Compile a function that only compiled code may call; it is cached inside its callers."""
    return cast(Function, _jit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A helper so short, and called so often, that the call would cost as much as its work."""
    return cast(Function, _jit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))
