import re
from datetime import datetime

import pytest

from tests.readers.run import AREA, Run
from tests.readers.text_writers import shimadzu


def without(sections, text):
    return re.sub(rf"(?ms)^\[({sections}).*?(?=^\[|\Z)", "", text)


def test_several_runs_are_told_apart_by_their_data_files(read):
    exports = read.all(shimadzu(stem="a") + shimadzu(Run(points=300), stem="b") + shimadzu(stem="a"))
    assert [(e.part, len(e.channels[0].signal)) for e in exports] == [("a", 400), ("b", 300), ("a-2", 400)]


def test_runs_that_lost_the_header_between_them(read):
    assert "appears twice" in read.refusal(shimadzu() + without("Header", shimadzu())).cause


def test_without_peak_tables(read):
    export = read(without("Peak Table|Compound Results", shimadzu()))
    assert (export.channels[0].detector, export.vendor_peaks) == ("DFID1", ())


@pytest.mark.parametrize("sections", ["Chromatogram", "Chromatogram|Peak Table", "Chromatogram|Header"])
def test_without_a_chromatogram(sections, read):
    export = read(without(sections, shimadzu()))
    assert export.channels == ()
    assert [(p.channel, p.name, p.area, p.unit) for p in export.vendor_peaks] == [("Ch1", "Methane", AREA, "µV")]


def test_with_neither(read):
    assert "output items" in read.refusal(without("Chromatogram|Peak Table|Compound", shimadzu())).remedy


def test_cut_before_the_chromatogram(read):
    text = shimadzu()
    for end in ("2\tEthane", "# of IDs", "matogram (Ch1)]", "\tMethane\t1.000"):
        assert re.search("cut short|stops in|cells under", read.refusal(text[: text.index(end)]).cause)


def test_cut_in_the_last_number(read):
    assert "middle of a line" in read.refusal(shimadzu().rstrip()[:-1]).cause


def test_status_traces_are_left_out(read):
    text = shimadzu(lc=True)
    pressure = text[text.index("[LC Chrom") :].replace("LC Chromatogram(Detector A-Ch1)", "LC Status Trace(Pump)")
    assert [channel.name for channel in read(text + pressure).channels] == ["Detector A-Ch1"]


def test_comma_in_a_compound_name(read):
    text = shimadzu().replace("\t", ",").replace("Methane", "1,2-dichloroethane")
    assert [(peak.name, peak.area) for peak in read(text).vendor_peaks] == [("1,2-dichloroethane", AREA)]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Points\t400", "Points\t399", "the header gives 399, but the file holds 400"),
        ("Peaks\t1", "Peaks\t2", "the header gives 2, but the file holds 1"),
        ("R.Time (min)", "R.Time (sec)", "its interval makes that 199.5 s"),
        (f"\t{AREA}\t", "\t#####\t", "'#####', which is not a number"),
    ],
)
def test_header_and_rows_must_agree(old, new, cause, read):
    assert cause in read.refusal(shimadzu().replace(old, new)).cause


def test_ambiguous_date_is_settled_by_another_or_passed_on(read):
    when = "02/03/2026 10:00:00"
    assert read(shimadzu(acquired=when, output="21/03/2026")).injected_at == datetime(2026, 3, 2, 10)
    export = read(shimadzu(acquired=when, output="02/03/2026"))
    assert (export.injected_at, export.injected_at_text) == (None, when)


@pytest.mark.parametrize(("name", "encoding"), [("Проба", "cp1251"), ("Lösung", "cp1252")])
@pytest.mark.parametrize("points", [400, 90_000])
def test_legacy_code_pages(name, encoding, points, read):
    assert read(shimadzu(Run(points)).replace("Air 007", name).encode(encoding)).sample == name


def test_unknown_code_page_does_not_stop_the_numbers(read):
    file = shimadzu(stem="大気サンプル").encode("shift_jis")
    assert read(file).vendor_peaks[0].area == AREA
