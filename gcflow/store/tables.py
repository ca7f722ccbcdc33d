"""The tables of the record: format 1.

A *slice* table is written per (instrument, batch), and a later run's slice stands in for an earlier one.
A *log* table only grows. Every stored row also has `run`, the run that wrote it.
"""

from dataclasses import dataclass
from typing import Literal

import pyarrow as pa

FORMAT = 1
Key = tuple[str, str]
"""(instrument, batch). Tables about a whole batch leave the instrument empty, and about the site, both."""
SITE: Key = ("", "")

TYPES = {
    "text": pa.string(),
    "number": pa.float64(),
    "int": pa.int64(),
    "flag": pa.bool_(),
    "time": pa.timestamp("us", tz="UTC"),
    "bytes": pa.binary(),
}
SEQUENCE_TEXTS = "role sample standard station matrix container repeat_of"
SEQUENCE_NUMBERS = """pressure_kpa attenuation injected_volume_ul sample_volume_l sample_temperature_c
    sample_pressure_kpa extract_volume_ml recovery water_pct water_mass_g dry_volume_l oxygen_pct
    oxygen_ref_pct leak_pct sampling_flow_ml_min sampling_duration_min lab_temperature_c lab_humidity_pct
    mains_voltage_v mains_frequency_hz"""
PEAK_NUMBERS = """rt_s area height start_s end_s baseline_start baseline_mid baseline_end width_s tailing
    signal_to_noise resolution area_uncertainty"""
RESULT_KEY = ["instrument", "batch", "sample", "analyte"]


@dataclass(frozen=True)
class Table:
    kind: Literal["slice", "log"]
    types: dict[str, str]

    @property
    def schema(self) -> pa.Schema:
        return pa.schema([(name, TYPES[kind]) for name, kind in self.types.items()])


def _log(**columns: str) -> Table:
    return Table("log", {name: kind for kind, names in columns.items() for name in names.split()})


def _slice(**columns: str) -> Table:
    return Table("slice", {"instrument": "text", "batch": "text"} | _log(**columns).types)


TABLES: dict[str, Table] = {
    "slices": _log(text="name instrument batch digest", int="row_count"),
    "inputs": _log(text="sha256 name", bytes="content"),
    "setups": _log(text="digest json"),
    "decisions": _log(
        int="decision undoes",
        text="kind author reason instrument batch target analyte",
        time="decided_at",
        number="start_s end_s",
    ),
    # One row for each result in an issued report; docs/reports.md describes the columns.
    "reports": _log(
        int="report source_run version",
        text=f"""{" ".join(RESULT_KEY)} supersedes language format file sha256 author reason
            scope_instrument scope_batch scope_sample scope_from scope_to""",
        time="issued_at",
    ),
    "site_files": _slice(text="name sha256"),
    "events": _slice(text="event", time="occurred_at"),
    "comparisons": _slice(text="sample analyte laboratory on_instrument in_batch", number="concentration_mg_m3"),
    "batches": _slice(text="content reading", flag="outdated"),
    "files": _slice(
        text="""name part kind sha256 content format sample_name acquired read_with traces_file cause remedy""",
        int="size cause_row",
    ),
    "problems": _slice(text="problem_id file cause remedy outcome on_instrument", int="row", flag="unplaced"),
    "units": _slice(
        text="method setup integration standards decisions assigned_calibration",
        time="first_at last_at",
    ),
    "certificates": _slice(text="standard analyte unit certificate valid_until", number="value uncertainty_pct"),
    "injections": _slice(
        text=f"injection {SEQUENCE_TEXTS} file part sha256 traces_file problem",
        time="injected_at sampled_at",
        int="position sheet_row",
        number=SEQUENCE_NUMBERS,
    ),
    "listed_peaks": _slice(text="injection analyte channel unit", number="rt_s area height width_s signal_to_noise"),
    "peaks": _slice(
        text="injection analyte channel unit source code problem",
        int="column_number",
        number=f"{PEAK_NUMBERS} separation",
        flag="clipped",
    ),
    "calibrations": _slice(
        text="method analyte model signal signal_unit amount_unit gate_ids",
        time="calibrated_at",
        int="tick from_tick levels injections",
        number="""c0 c1 c2 v00 v01 v02 v11 v12 v22 dof pressure_kpa standard_u_pct repeatability_pct
            repeatability_dof detection_limit_mg_m3 span_rsd_pct""",
        flag="measured_detection_limit measured_span accepted",
    ),
    "levels": _slice(
        text="analyte standard",
        number="amount signal response residual_pct",
        int="injections",
        flag="odd",
    ),
    "checks": _slice(
        text="role trial analyte calibration outcome scale_from gate_ids",
        time="checked_at",
        int="tick failures",
        number="deviation_pct scale drift_u_pct",
        flag="own_standard",
    ),
    "measurements": _slice(text="injection role sample analyte", number="signal amount concentration_mg_m3"),
    "gates": _slice(
        text="""gate_id role subject analyte part gate criterion unit limit outcome effect clause basis
            finding remedy caused_by""",
        time="judged_at",
        number="value",
    ),
    "causes": _slice(text="sample analyte gate effect gate_id"),
    "budgets": _slice(text="sample analyte component", number="u_mg_m3 dof"),
    "chart_points": _slice(
        text="chart role analyte subject limits signals",
        time="charted_at",
        int="tick n",
        number="value centre warning action",
    ),
    "stale": _slice(text="cause"),
    "result_versions": _log(
        text=f"""{" ".join(RESULT_KEY)} station method reported status flags calibration coefficient_from
            coverage cause""",
        time="sampled_at analysed_at",
        number="""concentration_mg_m3 provisional_mg_m3 expanded_uncertainty_mg_m3 budget_u_mg_m3 budget_k
            scale""",
        int="injections version",
        flag="withdrawn",
    ),
}
