"""How memory is managed while a run lasts."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

import pyarrow as pa


@contextmanager
def tuned_memory() -> Iterator[None]:
    """Imports and rows make millions of objects and few cycles, so Python need seldom look for those.

    Arrow shares NumPy's allocator, so that what one frees the other can use.
    """
    threshold, pool = gc.get_threshold(), pa.default_memory_pool()
    gc.set_threshold(50_000)
    pa.set_memory_pool(pa.system_memory_pool())
    try:
        yield
    finally:
        gc.set_threshold(*threshold)
        pa.set_memory_pool(pool)
