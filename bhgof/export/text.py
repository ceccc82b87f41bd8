"""A result as CSV files and as a script."""

import re
import textwrap
from collections.abc import Iterable

import pandas as pd

from bhgof.data.table import CountTable
from bhgof.data.units import Units
from bhgof.diagnosis.frequencies import Cells
from bhgof.export.rows import choices_of, columns_of
from bhgof.regression.result import RegressionFit
from bhgof.testing.gof import GofResult

_SAVED_UNITS = """import bhgof

# The rows are not included here. They are in the saved analysis, which `bhgof test --json`,
# `bhgof.to_json` and the dashboard's Report page write.
units, _ = bhgof.load_analysis("analysis.json")"""


def expected_csv(result: GofResult) -> str:
    """Observed and expected frequencies. The header is fixed, so no text of the user's enters."""
    return Cells(result.fit_result).frame().to_csv(index=False, lineterminator="\n")


def replicates_csv(result: GofResult) -> str:
    replicates, family = result.replicates, result.fit_result.family
    keys = [parameter.key for parameter in family.parameters]
    frame = pd.DataFrame(family.values(replicates.theta).T, columns=keys)
    frame.insert(0, "statistic", result.null_distribution)
    frame.insert(0, "replicate", frame.index + 1)
    return frame.assign(loglik=replicates.loglik).to_csv(index=False, lineterminator="\n")


def file_name(source: str, result: GofResult, ending: str) -> str:
    """A name for a download that says which data and which model it is of."""
    stem = re.sub(r"\W+", "-", re.sub(r"\.\w{1,8}$", "", source)).strip("-").lower()[:40]
    return "-".join(filter(None, ["bhgof", stem, result.fit_result.model, ending]))


def snippet(result: GofResult, level: float = 0.05, *, rows: bool = True) -> str:
    """A script that gives the same numbers under the same NumPy.

    It holds the data and needs no file. But without `rows`, units come from a saved analysis.
    """
    fit = result.fit_result
    if isinstance(fit, RegressionFit):
        name, start = "units", _units(fit.units) if rows else _SAVED_UNITS
    else:
        name, start = "table", _table(fit.table)
    return f"""{start}
result = bhgof.gof_test(
    {name}, model="{fit.model}", a1={result.a1!r}, a2={result.a2!r}, \
n_resamples={result.n_resamples}, rng={result.seed}
)
print(result.describe(level={level!r}))
print("overall p-value:", result.overall_pvalue)
print("combined p-value:", result.combined_pvalue)
"""


def _table(table: CountTable) -> str:
    cells = _wrapped(f"({x},{y},{count})" for x, y, count in table.cells().tolist())
    declared = f", top={table.top!r}" * table.recording.capped
    declared += f', truncated="{table.truncated}"' * bool(table.truncated)
    return f"""import bhgof

cells = [  # (x, y, count)
{cells}
]
table = bhgof.CountTable.from_pairs(*zip(*cells), names={table.names!r}{declared})"""


def _units(units: Units) -> str:
    lines = ["import pandas as pd", "", "import bhgof", "", "columns = {}"]
    for name, column in columns_of(units).items():
        factor = isinstance(column, dict)
        values = f"[\n{_wrapped(map(repr, column['codes'] if factor else column))}\n]"
        if factor:
            values = f"pd.Categorical.from_codes({values}, {column['levels']!r})"
        lines.append(f"columns[{name!r}] = {values}")
    choices = ", ".join(f"{key}={value!r}" for key, value in choices_of(units).items())
    return "\n".join([*lines, f"units = bhgof.read_units(pd.DataFrame(columns), {choices})"])


def _wrapped(items: Iterable[str]) -> str:
    text, indent = " ".join(f"{item}," for item in items), "    "
    return textwrap.fill(
        text, 84, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )
