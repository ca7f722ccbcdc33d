"""Where the demo may be written, and the command that writes it."""

import shutil
from datetime import date

import pytest
from typer.testing import CliRunner

import gcflow
from gcflow.cli import app
from gcflow.errors import ConfigError
from gcflow.simulation.demo import write_demo

TODAY = date(2026, 3, 11)


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def demo(tmp_path):
    write_demo(tmp_path, TODAY)
    (tmp_path / "store").mkdir()
    (tmp_path / "store" / "HEAD").write_text("processed")
    return tmp_path


def test_the_same_day_keeps_the_store_and_restores_a_lost_file(demo):
    before = contents(demo)
    next(demo.glob("inbox/co-1/2026-03-10/*")).unlink()
    write_demo(demo, TODAY)
    assert contents(demo) == before


def test_a_later_day_replaces_the_demo_and_spares_other_files(demo):
    (demo / "notes.txt").write_text("mine")
    write_demo(demo, date(2026, 3, 13))
    days = sorted(path.name for path in (demo / "inbox" / "co-1").iterdir())
    assert (days[0], days[-1], len(days)) == ("2026-03-03", "2026-03-12", 10)
    assert not (demo / "store").exists()
    assert (demo / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("name", ["standards.csv", "inbox/co-1/real.txt", "methods/own.toml"])
def test_a_demo_that_holds_somebodys_work_is_refused(demo, name):
    (demo / name).write_text("mine")
    before = contents(demo)
    with pytest.raises(ConfigError, match=f"{name} was added or changed"):
        write_demo(demo, date(2026, 3, 13))
    assert contents(demo) == before


@pytest.mark.parametrize("target", [".", "gcflow.toml"])
def test_another_folder_or_a_file_is_refused(tmp_path, target):
    (tmp_path / "gcflow.toml").write_text("simulated = true")
    with pytest.raises(ConfigError, match="neither an empty folder nor an earlier demo"):
        write_demo(tmp_path / target)
    assert contents(tmp_path) == {"gcflow.toml": b"simulated = true"}


def test_the_command_exits_0_with_a_file_set_aside(demo_site, tmp_path, prefect_api):
    site = shutil.copytree(demo_site, tmp_path / "site")
    answer = CliRunner().invoke(app, ["demo", str(site)])
    assert answer.exit_code == 0, answer.output
    assert "cut short" in answer.stdout
    assert "gcflow dashboard" in answer.stdout
    assert len(gcflow.results(site)) == len(gcflow.results(demo_site))
