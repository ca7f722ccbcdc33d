"""Naming rules: the sheet row of an export from an instrument that writes no sheet."""

from fnmatch import fnmatchcase

from gcflow.errors import InputError
from gcflow.site.folder import Site
from gcflow.site.sheets import Row


def row_by_rule(site: Site, batch: str, file: str, stem: str, sample_name: str) -> Row | None:
    """The row that the first matching rule gives, or None if no rule matches."""
    for number, rule in enumerate(site.config.naming, start=1):
        names = (stem, file.rpartition("/")[2]) if rule.on == "file" else (sample_name,)
        match = next(filter(None, (rule.compiled.fullmatch(name) for name in names)), None)
        if match is None or not fnmatchcase(batch, rule.batch):
            continue
        fields = {"stem": stem, "sample_name": sample_name, "batch": batch} | match.groupdict(default="")
        values, problems = {}, []
        for column, template in rule.cells.items():
            given = rule.values.get(column, template)
            cell = given.format_map(fields).strip() if isinstance(given, str) else given
            try:
                if cell != "":
                    values[column] = site.cell(column, cell)
            except ValueError as error:
                cause = f"naming rule {number} gives {column} = {cell!r}: {error}"
                problems.append(InputError(f"{batch}/{file}", cause, "Rename the file or correct the rule."))
        return Row(0, values, tuple(problems))
    return None
