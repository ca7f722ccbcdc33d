import shutil

import pytest

import gcflow
from gcflow.site.starter import write_starter
from tests.dashboard.browsing import serving
from tests.lab import START, Lab, co, co_lab, write_csv, write_trace


@pytest.fixture(scope="package")
def demo(demo_site):
    with serving(demo_site) as dashboard:
        yield dashboard


@pytest.fixture
def empty_site(tmp_path):
    write_starter(tmp_path / "site")
    return tmp_path / "site"


@pytest.fixture(scope="package")
def awkward(tmp_path_factory):
    """A site where every name looks like markup, a formula or shell syntax. Its one sample's replicates scatter."""
    lab = Lab(tmp_path_factory.mktemp("awkward") / "Bob's lab")
    lab.method(
        "own",
        'analytes = ["methane"]\n[gates.replicate_range]\nmax = 10\n',
    )
    names = {
        "instrument": "gc <i>1</i> & co",
        "batch": "day #1 100% & more",
        "sample": '=1+1 </script><img src=x> %{y} "проба" $HOME it\'s',
        "station": "<a href='/runs'>post</a>",
        "standard": "<b>gas</b>",
    }
    lab.top += 'name = "<u>Lab</u>"\n'
    lab.instrument(names["instrument"], "own", "retention_s = { methane = 50 }\nsilent_after_hours = 0")
    lab.standard(names["standard"], "mg/m3", methane=100)
    folder, rows = lab.folder / "inbox" / names["batch"], []
    for number, (injection, area) in enumerate({"cal": 1000, "a&lt;b": 500, "$(c) %{x}": 502, "-d'": 300}.items()):
        write_trace(folder / f"{injection}.csv", {50: area}, seed=number)
        own = {"role": "sample", "sample": names["sample"], "station": names["station"]}
        own = own if number else {"role": "calibration", "standard": names["standard"]}
        rows.append({"injection": injection, "injected_at": START.replace(minute=5 * number)} | own)
    write_csv(folder / "sequence.csv", rows)
    lab.run()
    gate_id = lab.gates(failed=True).query("gate == 'replicate_range'")["gate_id"].item()
    gcflow.reject(lab.folder, names["sample"], "<em>reason</em>", author="<s>me</s>")
    with serving(lab.folder) as dashboard:
        dashboard.names, dashboard.gate = names, f"/gates/{gate_id}"
        yield dashboard


@pytest.fixture(scope="package")
def _stack(tmp_path_factory):
    lab = co_lab(tmp_path_factory.mktemp("stack"))
    lab.tables["gc"] += "silent_after_hours = 0\n"
    lab.tables["stack"] = "[stations.stack]\nsamples_per_day = 2\nlimits_mg_m3 = { CO = 50 }\n"
    lab.method("pnd-f-13.1.5-97", "[gates.range]\nmin = 5\nmax = 500\n")
    day = lab.batch("gc", 0).inject("calibration", "c", co(1000), "gas")
    heights = {"low": 300, "near": 550, "high": 900}
    for name, height in heights.items():
        day.inject("sample", name, co(height), station="stack")
    day = lab.batch("gc", 2).inject("check", "check", co(1150), "gas")
    day.inject("sample", "scattered", co(3333, 3888, 4444), station="stack")
    day.inject("sample", "trace", co(23), station="stack")
    lab.run()
    return lab.folder


@pytest.fixture
def stack(_stack, tmp_path):
    """A copy of a small CO site: 30, 55 and 90 mg/m³ on 2 March; on the 4th, one withheld and one below the range."""
    with serving(shutil.copytree(_stack, tmp_path / "site")) as dashboard:
        yield dashboard
