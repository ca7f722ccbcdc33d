"""Time and memory to read each format at a usual size and at ten times that.

Run from the project's root: python -m benchmarks.readers
"""

import tempfile
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from gcflow.readers import read_export
from tests.readers.cases import CASES, save
from tests.readers.run import Run

USUAL_POINTS = 18_000
FORMATS = (
    "andi",
    "shimadzu",
    "gcd",
    "ch-179",
    "ch-181",
    "openlab",
    "chromeleon",
    "peaksimple",
    "ezchrom",
    "columns",
)
REPEATS = 30
NIGHT_FILES = 1000


def fastest_ms(path: Path) -> float:
    """The best of several readings, as other work on the machine only ever adds time."""
    seconds = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        read_export(path)
        seconds.append(time.perf_counter() - started)
    return 1000 * min(seconds)


def peak_mb(path: Path) -> float:
    """The most that Python and NumPy hold at once; Arrow's and openreadout's buffers are not counted."""
    tracemalloc.start()
    read_export(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def night_s(path: Path, threads: int) -> float:
    """Wall time to read the file as often as a night has files."""
    started = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda _: len(read_export(path)), range(NIGHT_FILES)))
    return time.perf_counter() - started


def main() -> None:
    """Print the table in docs/formats.md."""
    print("| Format | ms | ms at 10× | MB | MB at 10× | 1,000 files, s | on 2 threads, s |")
    print("|---|---:|---:|---:|---:|---:|---:|")
    for name in FORMATS:
        with tempfile.TemporaryDirectory() as usual, tempfile.TemporaryDirectory() as large:
            paths = [
                save(Path(folder), CASES[name].write(Run(points=points, step_s=0.04)))
                for folder, points in ((usual, USUAL_POINTS), (large, 10 * USUAL_POINTS))
            ]
            figures = [*map(fastest_ms, paths), *map(peak_mb, paths), *(night_s(paths[0], n) for n in (1, 2))]
        print(f"| {name} | {' | '.join(f'{figure:.1f}' for figure in figures)} |", flush=True)


if __name__ == "__main__":
    main()
