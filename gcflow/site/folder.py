"""A lab's folder, read and checked."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from gcflow.errors import ConfigError, did_you_mean
from gcflow.methods.analytes import find_analyte, fold, known_names
from gcflow.methods.loading import explain_invalid, load_methods, read_toml
from gcflow.methods.schema import Method, digest
from gcflow.site.config import Config, Instrument, InstrumentEntry
from gcflow.site.setups import Setup
from gcflow.site.sheets import COLUMNS, SheetOptions, parse_value

CONFIG_FILE = "gcflow.toml"


def require_site(folder: Path) -> None:
    if not (folder / CONFIG_FILE).is_file():
        raise ConfigError(f"{folder} is not a site: it has no {CONFIG_FILE}. Start one with: gcflow init DIR")


def load_config(folder: Path) -> Config:
    require_site(folder)
    path = folder / CONFIG_FILE
    try:
        return Config.model_validate(read_toml(path))
    except ValidationError as error:
        raise explain_invalid(path, error, Config) from None


@dataclass(frozen=True)
class Site:
    folder: Path
    config: Config
    methods: dict[str, Method]

    @classmethod
    def load(cls, folder: Path) -> "Site":
        site = cls(folder, load_config(folder), load_methods(folder / "methods"))
        if faults := list(site._faults()):
            raise ConfigError("\n".join(f"{folder / CONFIG_FILE}: {fault}" for fault in faults))
        return site

    @property
    def inbox(self) -> Path:
        return self.folder / "inbox"

    @cached_property
    def sheet_options(self) -> SheetOptions:
        config = self.config
        return SheetOptions(config.zone, config.date_order, config.decimal, config.encoding)

    @cached_property
    def own_names(self) -> dict[str, str]:
        """The lab's own compounds, by each of their folded names."""
        declared = [item for method in self.methods.values() for item in method.names.items()]
        return {fold(name): analyte for analyte, names in declared for name in (analyte, *names)}

    def analyte(self, text: str) -> str | None:
        return (self.own_names.get(fold(text)) if self.own_names else None) or find_analyte(text)

    def unknown_analyte(self, text: str) -> str:
        return f"unknown analyte {text!r}{did_you_mean(text, [*self.own_names.values(), *known_names()])}"

    @cached_property
    def setups(self) -> dict[str, Setup]:
        """By instrument."""
        return {name: self._setup(entry) for name, entry in self.config.instruments.items()}

    def _setup(self, entry: InstrumentEntry) -> Setup:
        values: dict[str, Any] = {key: getattr(entry, key) for key in Instrument.model_fields}
        values["analytes"] = tuple(self.analyte(name) or name for name in entry.analytes)
        for key in ("retention_s", "second_retention_s"):
            values[key] = {self.analyte(name) or name: time for name, time in values[key].items()}
        instrument = Instrument(**values)
        return Setup(timezone=self.config.timezone, instrument=instrument, method=self.methods[entry.method])

    @cached_property
    def defaults(self) -> dict[str, dict[str, Any]]:
        """Sheet cells that each instrument fills in where a row leaves them blank."""
        return {
            name: {column: self.cell(column, value) for column, value in entry.defaults.items()}
            for name, entry in self.config.instruments.items()
        }

    def cell(self, column: str, value: str | float) -> Any:
        """A sequence cell that was given in gcflow.toml."""
        if not isinstance(value, str) and COLUMNS["sequence"][column].type == "number":
            return value
        return parse_value("sequence", column, str(value), self.sheet_options)

    @cached_property
    def reading_digest(self) -> str:
        """Changes when the same files might give other injections."""
        config = self.config
        settings = (config.timezone, config.date_order, config.decimal, config.encoding, config.time_unit)
        rules = [rule.stored() for rule in config.naming]
        return digest(repr((settings, rules, sorted(self.defaults.items()), self.own_names)))

    def _faults(self) -> Iterator[str]:
        instruments = self.config.instruments
        for name, entry in instruments.items():
            key = f"instruments.{name}"
            yield from self._unknown_analytes(key, [*entry.analytes, *entry.retention_s, *entry.second_retention_s])
            yield from self._cell_faults(f"{key}.defaults", entry.defaults)
            if entry.method in self.methods:
                yield from (f"{key}.{fault}" for fault in self._setup(entry).faults())
            else:
                yield f"{key}.method: unknown method {entry.method!r}{did_you_mean(entry.method, self.methods)}"
        for number, rule in enumerate(self.config.naming, start=1):
            literal = {column: text for column, text in rule.cells.items() if "{" not in text}
            yield from self._cell_faults(f"naming rule {number}", literal | rule.values)
            if (named := literal.get("instrument")) and named not in instruments:
                yield f"naming rule {number}: unknown instrument {named!r}{did_you_mean(named, instruments)}"
        for name, station in self.config.stations.items():
            yield from self._unknown_analytes(f"stations.{name}.limits_mg_m3", station.limits_mg_m3)

    def _unknown_analytes(self, key: str, names: Iterable[str]) -> Iterator[str]:
        return (f"{key}: {self.unknown_analyte(name)}" for name in names if not self.analyte(name))

    def _cell_faults(self, key: str, cells: dict[str, str | float]) -> Iterator[str]:
        for column, value in cells.items():
            if column not in COLUMNS["sequence"] or column == "injection":
                yield f"{key}: {column!r} is no sheet column{did_you_mean(column, COLUMNS['sequence'])}"
            elif "{" not in str(value):
                try:
                    self.cell(column, value)
                except ValueError as error:
                    yield f"{key}: {column}: {error}"
