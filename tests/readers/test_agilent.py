from struct import pack_into

import numpy as np
import pytest

from gcflow.readers import export_files, is_export_folder
from tests.readers.binary_writers import chemstation, openlab
from tests.readers.cases import save, utf16
from tests.readers.run import AREA, INJECTED_AT, RUN, SAMPLE
from tests.readers.text_writers import csv_report, printed_report, xml_report

BY_RETENTION_TIME = (
    "Signal 1: FID1 A, ",
    "Signal 2: TCD2 B, ",
    "",
    "RetTime Sig Type      Area     Amt/Area    Amount   Grp   Name",
    " [min]               [pA*min]               [ppm]",
    "-------|--|------|----------|----------|----------|--|------------------",
    "  1.500  1 BB      120.50000 2.00000e-2    2.41000    Methane",
    "  2.000  1              -         -          -        Ethane",
    "Instrument 1 3/14/2026 3:20:00 PM                        Page 1 of 2",
    "  2.500  2 VB       10.00000    1.00000   10.00000    Carbon dioxide",
    "Totals :                                  12.41000",
    "",
    "RetTime    Lvl  Amount      Area     Amt/Area Ref Grp Name",
    " [min] Sig      [ppm]",
    "-------|--|--|----------|----------|----------|---|--|---------------",
    "  1.510  1  1    2.00000  100.00000 2.00000e-2        Methane",
)


@pytest.mark.parametrize("version", [179, 181])
def test_header_that_understates_its_length(version, read):
    file = bytearray(chemstation(version=version))
    pack_into(">I", file, 0x108, 9)
    np.testing.assert_array_equal(read(bytes(file)).channels[0].signal, RUN.counts)


@pytest.mark.parametrize("lost", [2, RUN.points // 2])
def test_signal_cut_between_readings_is_not_stretched(lost, read):
    assert f"holds {RUN.points - lost}" in read.refusal(chemstation()[: -8 * lost]).cause


def test_signal_without_a_stated_rate(read):
    file = bytearray(chemstation())
    pack_into(">I", file, 0x101A, 0)
    assert read(bytes(file)).channels[0].step_s == 0.5


def test_status_signals_are_left_out(read):
    oven = chemstation(unit="°C", description="Oven temperature")
    export = read({"FID1A.ch": chemstation(), "tcd2b.CH": chemstation(description=""), "DIAG3C.ch": oven})
    assert [channel.name for channel in export.channels] == ["FID1A", "TCD2B"]
    assert "not a detector's" in read.refusal(oven).cause


def test_fault_names_the_file_in_the_folder(read):
    error = read.refusal({"FID1A.ch": chemstation(), "TCD2B.ch": chemstation()[:100]})
    assert (error.file, error.cause) == ("export.D", "TCD2B.ch: the file is cut short within its header")


def test_folder_with_only_reports(read):
    export = read(utf16({"Report.TXT": printed_report()} | csv_report()))
    assert (export.channels, export.sample, export.injected_at) == ((), SAMPLE, INJECTED_AT)
    assert [(p.name, p.area, p.unit) for p in export.vendor_peaks] == [("Methane", AREA, "pA")]


def test_reports_left_from_an_earlier_integration_are_passed_over(read):
    reports = {"Report.TXT": printed_report(area=120_000), "Result.xml": xml_report()} | csv_report()
    assert [peak.area for peak in read(utf16(reports)).vendor_peaks] == [120_000]


def test_xml_gives_limits_and_names(read):
    [peak] = read(xml_report().encode("utf-16")).vendor_peaks
    assert (peak.start_s, peak.end_s, peak.name) == (75, 105, "Methane")


def test_calibrated_report_sorted_by_retention_time(read):
    peaks = read(printed_report(table=BY_RETENTION_TIME)).vendor_peaks
    assert [(p.channel, p.rt_s, p.area, p.name) for p in peaks] == [
        ("FID1A", 90, 120.5 * 60, "Methane"),
        ("TCD2B", 150, 600, "Carbon dioxide"),
    ]


def test_blank_run_has_no_peaks(read):
    assert read({"Report.TXT": printed_report(table=["No peaks found"])}).vendor_peaks == ()


def test_files_of_a_folder(tmp_path):
    folder = save(tmp_path, dict.fromkeys(["Report.TXT", "RUN.LOG", "FID1A.ch", "._FID1A.ch", "REPORT01.CSV"], ""))
    assert is_export_folder(folder)
    assert not is_export_folder(tmp_path)
    assert {file.name for file in export_files(folder)} == {"FID1A.ch", "REPORT01.CSV", "Report.TXT"}


def test_openlab_leaves_out_the_oven(read):
    assert [channel.name for channel in read(openlab()).channels] == ["FID1A"]


def test_openlab_count_must_match_its_manifest(read):
    assert "the header gives 500, but the file holds 400" in read.refusal(openlab(declared=500)).cause
