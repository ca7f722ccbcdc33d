"""A small site of simulated traces: methane at 50 s, 10 units of area per mg/m³."""

from datetime import timedelta

from tests.lab import START, Lab, write_csv, write_trace

METHOD = 'analytes = ["methane"]\nuncertainty.assigned_pct = 20\n[gates.range]\nmin = 0.5\nmax = 1000\n'


def traced_lab(folder, settings="retention_s = { methane = 50 }"):
    lab = Lab(folder)
    lab.method("own", METHOD)
    lab.instrument("gc", "own", settings)
    lab.standard("gas", "mg/m3", methane=100)
    return lab


def write_day(lab, name="day", day=0, areas=(("cal", 1000), ("a", 500), ("b", 200))):
    folder, rows = lab.folder / "inbox" / name, []
    for number, (injection, area) in enumerate(areas):
        write_trace(folder / f"{injection}.csv", {50: area, 80: 300}, seed=100 * day + number)
        role = {"role": "calibration", "standard": "gas"} if injection == "cal" else {"role": "sample"}
        rows.append({"injection": injection, "injected_at": START + timedelta(days=day, minutes=5 * number)} | role)
    write_csv(folder / "sequence.csv", rows)
    return folder


def add_row(folder, text):
    with (folder / "sequence.csv").open("a") as sheet:
        sheet.write(f"{text}\n")
