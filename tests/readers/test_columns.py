import numpy as np
import pytest

from tests.readers.run import RUN, Run
from tests.readers.text_writers import columns


@pytest.mark.parametrize(
    ("header", "row", "name", "unit"),
    [
        ("Time (min)\tFID (pA)", "{minutes:.5f}\t{count}", "FID", "pA"),
        ("Время, мин;Сигнал, мВ", "{minutes:.5f};{count}", "Сигнал", "mV"),
        ("Run 7\n\nR.Time [s], signal_uV", "{s}, {count}", "signal", "µV"),
        ("# time (s)   FID A", "  {s:8.2f}   {count}", "FID A", ""),
        ("# time (s)   FID (pA)", "  {s:8.2f}   {count}", "FID", "pA"),
        ("#Point,X(Minutes),Y(Response Units)", "0,{minutes},{count}", "Y", "Response Units"),
        (",time_s,signal", "0,{s},{count}", "signal", ""),
        ("Time\tFID\nmin\tpA", "{minutes}\t{count}", "FID", "pA"),
        ('"Seconds","mV"', '"{s}","{count:,}"', "signal", "mV"),
        ("time_s,,FID （pA）,note", "{s},,{count},ok", "FID", "pA"),
        ("sample;time_s;FID\n-;s;-", "a1;{s};{count}", "FID", ""),
        ("time_s,Oven (°C),inlet pressure,TCD", "{s},40,101.3,{count}", "TCD", ""),
    ],
)
def test_headings(header, row, name, unit, read):
    export = read(columns(header=header, row=row))
    [channel] = export.channels
    assert (channel.name, channel.unit, export.time_unit_guessed) == (name, unit, False)
    np.testing.assert_array_equal([channel.time_s, channel.signal], [RUN.time_s, RUN.counts])


@pytest.mark.parametrize(("row", "unit"), [("{s} {count}", "s"), ("{minutes:.6f}\t{count}", "min")])
@pytest.mark.parametrize("mark", ".,")
def test_no_headings(row, unit, mark, read):
    text = columns(header="", row=row).replace(".", mark)
    guessed, told = read(text), read(text, time_unit=unit)
    assert (guessed.time_unit_guessed, told.time_unit_guessed) == (True, False)
    assert guessed.channels[0].step_s == told.channels[0].step_s == 0.5


def test_the_files_own_unit_beats_the_option(read):
    assert read(columns(), time_unit="min").channels[0].step_s == 0.5


def test_several_signals(read):
    export = read(columns(header="", row="{s},{count},-{count}"))
    assert [(c.name, c.signal[0]) for c in export.channels] == [("signal1", 100), ("signal2", -100)]


def test_comma_that_may_be_either(read):
    text = columns(Run(step_s=1.0), "time_s;signal", "{s:g};{count:,}")
    assert "decimal" in read.refusal(text).remedy
    assert read(text, decimal=".").channels[0].signal.max() == 20_100
    assert read(text, decimal=",").channels[0].signal[90] == 20.1


@pytest.mark.parametrize("step_s", [0.02, 0.1, 0.2, 1.0])
def test_times_with_no_spare_digit_are_even(step_s, read):
    [channel] = read(columns(Run(step_s=step_s, start_s=step_s))).channels
    assert (channel.time_s[0], channel.step_s) == (step_s, step_s)


def test_missing_point_keeps_the_others_in_place(read):
    [channel] = read(columns(Run(step_s=1.0)).replace("\r\n7,101\r\n", "\r\n")).channels
    assert (channel.time_s[6:8].tolist(), channel.step_s) == ([6, 8], None)


@pytest.mark.parametrize(
    ("old", "new", "cause", "row"),
    [
        ("\n2,101", "\n2,nan", "'nan', which is not a number", 6),
        ("\n2,101", "\n2,", "has 1 cells where 2 are expected", 6),
        ("\n2,101", "\n2,1,010", "has 3 cells where 2 are expected", 6),
        ("\n2,101", "\n1,101", "the time goes from 1.5 to 1", 6),
        ("\n0,100", "\n0,oops", "'oops', which is not a number", 2),
        ("\n0,100", "\nn/a,100", "'n/a', which is not a number", 2),
        ("\n0.5,101", "\noops", "has 1 cells where 2 are expected", 3),
        ("time_s,signal", "rt_s,area", "table of peaks", None),
        ("time_s,signal", "nm,absorbance", "names a time", None),
        ("time_s,signal", "time_h,signal", "hours", None),
        ("time_s,signal", "Scale factor: 10\ntime_s,signal", "sets a scale", None),
    ],
)
def test_faults(old, new, cause, row, read):
    error = read.refusal(columns().replace(old, new, 1))
    assert cause in error.cause
    assert error.row == row


def test_two_time_columns(read):
    text = columns(header="time_s,FID,time_s,TCD", row="{s},{count},{s},{count}")
    assert "more than one time column" in read.refusal(text).cause


def test_commas_in_both_roles(read):
    assert "tabs or semicolons" in read.refusal(columns(row="{s:.1f},{count}").replace(".", ",")).remedy


def test_a_value_beyond_any_detector_is_damage(read):
    rows = "".join(f"{point / 10},{'1e308' if point == 20 else point}\n" for point in range(50))
    assert "no number at point 21" in read.refusal(f"time_s,signal\n{rows}").cause
