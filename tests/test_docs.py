import re
import runpy
from pathlib import Path

from gcflow.methods.loading import load_methods
from gcflow.store.record import NAMES

ROOT = Path(__file__).parents[1]


def test_the_method_pages_match_the_method_files():
    for path, text in runpy.run_path(str(ROOT / "docs/generate.py"))["pages"]().items():
        assert path.read_text("utf-8") == text, "run: python docs/generate.py"


def test_every_table_and_view_is_documented():
    page = (ROOT / "docs/store.md").read_text("utf-8")
    assert [name for name in NAMES if f"`{name}`" not in page] == []


def test_the_example_method_files_load(tmp_path):
    examples = re.findall(r"```toml\n# methods/(\S+)\n(.*?)```", (ROOT / "docs/methods.md").read_text("utf-8"), re.S)
    for name, text in examples:
        (tmp_path / name).write_text(text, "utf-8")
    assert len(examples) >= 2
    assert {name.removesuffix(".toml") for name, _ in examples} <= load_methods(tmp_path).keys()


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md")):
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
