"""The commands as a user types them."""

import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest

import gcflow
from gcflow import cli
from tests.lab import CO, co, co_lab, write_trace


@pytest.fixture
def call(monkeypatch, capsys):
    def call(*words):
        monkeypatch.setattr(sys, "argv", ["gcflow", *map(str, words)])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        return ended.value.code, *capsys.readouterr()

    return call


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    lab = co_lab(tmp_path_factory.mktemp("cli"))
    lab.batch("gc", 0).inject("calibration", "c", co(900), "gas").inject("sample", "007", co(300))
    lab.batch("gc", 1).inject("sample", "a,'b' [red]", co(100, 200, 300))
    lab.run()
    return lab.folder


def test_a_real_run_and_its_exit_codes(tmp_path, prefect_api):
    def gcflow_(*words):
        return subprocess.run([sys.executable, "-m", "gcflow", *map(str, words)], capture_output=True, text=True)

    lab = co_lab(tmp_path)
    lab.batch("gc").inject("calibration", "c", co(1000), "gas").inject("sample", "s", co(400, 500, 600))
    lab.write()
    done = gcflow_("run", tmp_path, "--strict")
    assert done.returncode == 1
    assert done.stdout.startswith("Run 1: 1 batch, 1 new result (1 rejected).")
    assert "is 40 % (limit ≤ 15 %, clause 11.1). 1 result is withheld." in done.stdout
    assert all(line.startswith(("Reading", "Calibrating", "Computing")) for line in done.stderr.splitlines())
    (tmp_path / "inbox/gc_0/notes.pdf").write_bytes(b"%PDF-1.4")
    done = gcflow_("run", tmp_path)
    assert (done.returncode, "Set aside:\n- gc_0/notes.pdf" in done.stdout) == (3, True)


@pytest.mark.parametrize(
    ("command", "columns"),
    [
        ("results", "instrument batch sample station analyte concentration_mg_m3 provisional_mg_m3"),
        ("gates", "instrument batch subject analyte gate value limit outcome clause message"),
        ("runs", "run started_at kind reason changed"),
        ("diff", "instrument batch sample analyte old_mg_m3 new_mg_m3 change_pct"),
    ],
)
def test_tables_come_in_three_forms(call, site, command, columns):
    rows = list(csv.DictReader(io.StringIO(call(command, site, "--format", "csv")[1])))
    assert list(rows[0])[: len(columns.split())] == columns.split()
    assert len(json.loads(call(command, site, "--format", "json")[1])) == len(rows)
    assert len(call(command, site)[1].splitlines()) == len(rows) + 1


def test_data_is_exact_and_filters_apply(call, site):
    first, second = json.loads(call("results", site, "--format", "json")[1])
    assert (first["sample"], first["concentration_mg_m3"]) == ("007", pytest.approx(100 / 3, rel=1e-15))
    assert (second["sample"], second["concentration_mg_m3"]) == ("a,'b' [red]", None)
    assert "007" not in call("results", site, "--from", "2026-03-03", "--to", "2026-03-03")[1]
    assert call("gates", site, "--failed", "--to", "2026-03-02")[1] == "No failed gates.\n"


def test_text_cannot_steer_the_terminal(call, site):
    assert call("sql", site, "SELECT chr(27) || '[2J' AS text")[1] == "text\n\\x1b[2J\n"


def test_explain_can_be_redone_on_a_calculator(call, site):
    said = call("explain", site, "007")[1]
    for line in (
        "x = 80 ppm × 1.25 (clause 11.2) = 100 mg/m³",
        "= 9\n",
        "x = 300 / 9 = 33.33333",
        "U = 0.25 × 33.33333",
    ):
        assert line in said
    assert gcflow.sql(site, "SELECT sha256 FROM files WHERE batch = 'gc_0'")["sha256"][0] in said


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["results", "--run", "9"], "There is no run 9"),
        (["results", "--instrument", "gd"], "no instrument 'gd'"),
        (["explain", "070"], "did you mean '007'"),
        (["reprocess"], "--reason"),
        (["reprocess", "--reason", " "], "Give a reason"),
        (["init"], "already a site"),
    ],
)
def test_wrong_usage_exits_with_2(call, site, words, said):
    code, out, err = call(words[0], site, *words[1:])
    assert (code, out) == (2, "")
    assert said in err


def test_a_new_site_checks_clean_and_check_lists_every_problem(call, tmp_path):
    site = tmp_path / "new"
    assert call("run", site)[0] == 2
    assert call("init", site)[0] == 0
    code, out, _ = call("check", site)
    assert (code, "do not run until" in out, out.endswith("No problems found.\n")) == (0, True, True)
    (site / "inbox/day").mkdir()
    (site / "inbox/day/sequence.csv").write_text("injection,injected_at,role\nx,2026-03-02 08:00,sampel\n")
    code, out, _ = call("check", site)
    assert (code, "day/sequence.csv, row 2" in out, (site / "store").exists()) == (3, True, False)
    (site / "gcflow.toml").write_text(f'timezone = "Moscow"\n[instruments.a]\nmethod = "{CO}"\nchanel = "1"')
    code, out, _ = call("check", site)
    assert code == 2
    assert "timezone: must be an IANA time zone" in out
    assert "instruments.a.chanel: unknown key; did you mean 'channel'?" in out


def test_inspect_and_peaks_go_on_past_a_bad_file(call, tmp_path):
    write_trace(good := tmp_path / "good.csv", {50: 1000})
    code, out, err = call("inspect", tmp_path / "missing.csv", good, "--format", "json")
    assert (code, json.loads(out)[0]["points"], "missing.csv" in err) == (3, 1200, True)
    code, out, _ = call("peaks", good, "--format", "json", "--plot", tmp_path / "out.png")
    assert [(peak["rt_s"], peak["area"]) for peak in json.loads(out)] == [pytest.approx((50, 1000), rel=0.005)]
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


def test_methods(call):
    assert len(json.loads(call("methods", "list", "--format", "json")[1])) == 5
    example = Path(__file__).parents[2] / "data/sites/soil-gas"
    rows = json.loads(call("methods", "show", "soil-gas-methane", "--site", example, "--format", "json")[1])
    assert [(r["value"], r["basis"]) for r in rows if r["key"] == "gates.calibration_spread"] == [("≤ 15 %", "lab")]
    assert "≤ 30, warns above 10 %" in call("methods", "show", CO)[1]
    assert json.loads(call("methods", "suite", CO)[1])["name"] == CO


def test_reading_commands_import_nothing_heavy(site):
    script = "import sys, gcflow.cli; gcflow.results(sys.argv[1]); gcflow.gates(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script, site], capture_output=True, text=True, check=True).stdout
    assert not {"numba", "prefect", "great_expectations", "scipy", "matplotlib"} & set(loaded.split())


def test_the_public_api_is_what_the_docs_name():
    page = (Path(__file__).parents[2] / "docs/api.md").read_text("utf-8")
    assert all(callable(getattr(gcflow, name)) and f"`{name}" in page for name in gcflow.__all__)
