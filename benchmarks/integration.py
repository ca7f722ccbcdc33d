"""Accuracy and speed of the integrator beside OpenReadout's, both reading the same ANDI files.

Run from the project's root: python -m benchmarks.integration [FOLDER]
FOLDER holds the reference traces in traces/ and their score.py; without it only simulated traces are used.
"""

import argparse
import os
import runpy
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import openreadout
import pandas as pd
from scipy.io import netcdf_file

import gcflow
from gcflow.chromatography.integrate import integrate
from gcflow.readers import read_export
from tests.chromatography.simulated import SCENES, gaussian, simulate

SUFFIX = ".trace.csv.gz"
REPEATS = 5
SEEDS = range(1000, 1030)
"""Apart from the seeds that the tests use."""
Found = list[tuple[float, float]]
Tool = Callable[[Path], Found]


def by_gcflow(path: Path) -> Found:
    channel = read_export(path)[0].channels[0]
    peaks = integrate(channel.time_s, channel.signal)
    return list(zip(peaks.rt_s.tolist(), peaks.area.tolist(), strict=True))


def by_gcflow_table(path: Path) -> Found:
    """The public function, which also builds a pandas table."""
    table = gcflow.peaks(path)
    return list(zip(table["rt_s"].tolist(), table["area"].tolist(), strict=True))


def by_openreadout(path: Path, **options: float) -> Found:
    answer = openreadout.analyze(path, "peaks", area_seconds=True, **options)
    return [(peak["rt_min"] * 60, peak["area"]) for peak in answer["chromatograms"][0]["peaks"]]


TOOLS: dict[str, Tool] = {
    "gcflow": by_gcflow,
    "gcflow, as a table": by_gcflow_table,
    "OpenReadout": by_openreadout,
    "OpenReadout, min_snr=10": partial(by_openreadout, min_snr=10),
}


def write_andi(path: Path, time_s: np.ndarray, signal: np.ndarray) -> Path:
    with netcdf_file(path, "w") as file:
        file.aia_template_revision, file.retention_unit, file.detector_unit = "1.0", "Seconds", "uV"
        file.createDimension("point_number", len(signal))
        file.createVariable("ordinate_values", "f", ("point_number",))[:] = signal
        step_s = (time_s[-1] - time_s[0]) / (len(time_s) - 1)
        for name, value in (("actual_sampling_interval", step_s), ("actual_delay_time", time_s[0])):
            file.createVariable(name, "f", ())[...] = value
    return path


def million_points_per_s(files: list[Path], points: int) -> dict[str, float]:
    """By the best of several passes over the files, the tools taking turns."""
    best = dict.fromkeys(TOOLS, np.inf)
    for _ in range(REPEATS):
        for name, tool in TOOLS.items():
            started = time.process_time()
            for file in files:
                tool(file)
            best[name] = min(best[name], time.process_time() - started)
    return {name: points / seconds / 1e6 for name, seconds in best.items()}


def reference_set(folder: Path, scratch: Path) -> None:
    score = runpy.run_path(str(folder / "score.py"))["score"]
    files, points = [], 0
    for packed in sorted((folder / "traces").glob(f"*{SUFFIX}")):
        time_s, signal = pd.read_csv(packed).to_numpy(float).T
        files.append(write_andi(scratch / f"{packed.name.removesuffix(SUFFIX)}.cdf", time_s, signal))
        points += len(signal)
    rows = {}
    for name, tool in TOOLS.items():
        found = [(file.stem, *peak) for file in files for peak in tool(file)]
        table = score(folder / "traces", pd.DataFrame(found, columns=["file", "rt_s", "area"]))
        if name == "gcflow":
            print(f"gcflow by source\n{table.round(1).to_string()}\n")
        synthetic = table.index.str.startswith("synthetic")
        vendor, exact = table[~synthetic].mean(), table[synthetic].mean()
        rows[name] = {
            "vendor_found": vendor.found_pct,
            "vendor_within_2": vendor.within_2_pct,
            "vendor_within_5": vendor.within_5_pct,
            "synthetic_within_2": exact.within_2_pct,
            "synthetic_extra": exact.extra_per_trace,
        }
    summary, speeds = pd.DataFrame(rows).T, million_points_per_s(files, points)
    summary["million_points_per_s"] = speeds
    print(f"{len(files)} reference traces, {points:,} points\n{summary.round(2).to_string()}")
    print(f"gcflow is {speeds['gcflow'] / speeds['OpenReadout']:.1f} times as fast as OpenReadout\n")


def simulated_set(scratch: Path) -> None:
    """A true peak takes the nearest unclaimed found peak within half its width."""
    rows = []
    for scene in SCENES:
        for seed in SEEDS:
            run = simulate(scene, seed)
            file = write_andi(scratch / "simulated.cdf", run.time_s, run.signal)
            for name in ("gcflow", "OpenReadout"):
                free, errors = TOOLS[name](file), []
                for k in np.argsort(-run.area):
                    reach_s = max(run.area[k] / run.height[k] / 2, 2 * run.time_s[1])
                    near = sorted((abs(peak[0] - run.rt_s[k]), peak) for peak in free)[:1]
                    if near and near[0][0] <= reach_s:
                        free.remove(near[0][1])
                        errors.append(abs(near[0][1][1] / run.area[k] - 1))
                within = [sum(error <= limit for error in errors) for limit in (0.02, 0.05)]
                rows.append((scene, name, len(run.area), len(errors), *within, len(free)))
    shares = ["found", "within_2", "within_5"]
    table = pd.DataFrame(rows, columns=["scene", "tool", "peaks", *shares, "extra"])
    table = table.groupby(["scene", "tool"], sort=False).sum()
    table[shares] = 100 * table[shares].div(table["peaks"], axis=0)
    table["extra"] /= len(SEEDS)
    print(f"Simulated traces, {len(SEEDS)} of each scene\n{table.round(1).to_string()}\n")


def scaling() -> None:
    print("Integration alone, one simulated peak in every 500 points")
    pattern = gaussian(np.arange(500.0), 250, 12, 30_000)
    for points in (10_000, 100_000, 1_000_000):
        signal = np.tile(pattern, points // 500) + np.random.default_rng(0).normal(size=points)
        time_s, best = np.arange(points) / 10, np.inf
        for _ in range(REPEATS):
            started = time.process_time()
            peaks = integrate(time_s, signal)
            best = min(best, time.process_time() - started)
        print(f"{points:>9,} points {len(peaks.area):>5} peaks {best * 1e3:7.1f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path("../shared/integration"))
    folder = parser.parse_args().folder
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with tempfile.TemporaryDirectory() as scratch:
        if (folder / "score.py").exists():
            reference_set(folder, Path(scratch))
        else:
            print(f"No reference traces in {folder}; using simulated ones only.\n")
        simulated_set(Path(scratch))
    scaling()


if __name__ == "__main__":
    main()
