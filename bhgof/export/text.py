"""A result as CSV files and as a script."""

import re
import textwrap

import pandas as pd

from bhgof.diagnosis.frequencies import Cells
from bhgof.testing.gof import GofResult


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


def snippet(result: GofResult, level: float = 0.05) -> str:
    """A script that needs no file, and gives the same numbers under the same NumPy."""
    table = result.fit_result.table
    cells = " ".join(f"({x},{y},{count})," for x, y, count in table.cells().tolist())
    declared = f", top={table.top!r}" * table.recording.capped
    declared += f', truncated="{table.truncated}"' * bool(table.truncated)
    return f"""import bhgof

cells = [  # (x, y, count)
{textwrap.fill(cells, 84, initial_indent="    ", subsequent_indent="    ")}
]
table = bhgof.CountTable.from_pairs(*zip(*cells), names={table.names!r}{declared})
result = bhgof.gof_test(
    table, model="{result.fit_result.model}", a1={result.a1!r}, a2={result.a2!r}, \
n_resamples={result.n_resamples}, rng={result.seed}
)
print(result.describe(level={level!r}))
print("overall p-value:", result.overall_pvalue)
print("combined p-value:", result.combined_pvalue)
"""
