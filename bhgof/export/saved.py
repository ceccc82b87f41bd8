"""A saved analysis: JSON that holds the result, and the table and settings that restore it."""

import json
import math
import os
import re
from dataclasses import asdict, fields
from typing import IO, Any

import numpy as np
import pandas as pd

from bhgof._version import __version__
from bhgof.base import checks
from bhgof.base.errors import InputError
from bhgof.data.table import CountTable
from bhgof.data.units import Units
from bhgof.diagnosis.comparison import Comparison
from bhgof.diagnosis.diagnostics import Diagnostics
from bhgof.export.rows import choices_of, columns_of, units_from
from bhgof.reading import load
from bhgof.regression.result import RegressionFit
from bhgof.testing.gof import GofResult
from bhgof.testing.settings import Settings

# Format 2 adds a table's recording, and format 3 the rows of units with covariates. Each is written
# only where it is needed, so that an older release refuses those files and reads all others.
FORMAT = 3


def record(result: GofResult, level: float) -> dict[str, Any]:
    fit, critical = result.fit_result, result.critical_value(level)
    content: dict[str, Any] = {
        "format": 2 if fit.table.recording else 1,
        "version": __version__,
        "numpy": np.__version__,
        "n": fit.table.n,
        "model": fit.model,
        "a1": result.a1,
        "a2": result.a2,
        "n_resamples": result.n_resamples,
        "seed": result.seed,
        "level": level,
        "params": fit.params,
        "boundaries": list(fit.boundaries),
        "loglik": fit.loglik,
        "aic": fit.aic,
        "bic": fit.bic,
        "statistic": result.statistic,
        "critical_value": None if math.isinf(critical) else critical,
        "pvalue": result.pvalue,
        "pvalue_interval": result.pvalue_interval(),
        "combined_pvalue": result.combined_pvalue,
        "overall_pvalue": result.overall_pvalue,
        "warnings": result.warnings,
        **({"unseen": result.unseen.record()} if result.unseen else {}),
        "table": table_record(fit.table),
    }
    if isinstance(fit, RegressionFit):
        units = choices_of(fit.units) | {"columns": columns_of(fit.units)}
        content |= {"format": 3, "coefficients": records(fit.coefficients), "units": units}
    return content


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """A frame's rows for JSON, in which a number that is not finite is null."""
    return [
        {
            key: None if isinstance(v, float) and not math.isfinite(v) else v
            for key, v in row.items()
        }
        for row in frame.to_dict("records")
    ]


def table_record(table: CountTable) -> dict[str, Any]:
    return {
        "names": table.names,
        "notes": table.notes,
        "warnings": table.warnings,
        **(asdict(table.recording) if table.recording else {}),
        "cells": table.cells().tolist(),
    }


def table_from(stored: dict[str, Any]) -> CountTable:
    """The inverse of `table_record`."""
    if not isinstance(stored, dict):
        raise InputError('"table" must hold the cells and the names.')
    cells = stored["cells"]
    if not (isinstance(cells, list) and cells and all(map(_is_cell, cells))):
        raise InputError('"cells" must be a list of [x, y, count], each a whole number.')
    names, notes, warnings = (_texts(stored, key) for key in ("names", "notes", "warnings"))
    x, y, count = zip(*cells, strict=True)
    top, truncated = stored.get("top"), stored.get("truncated")
    return CountTable.from_pairs(
        x, y, count, names=names, notes=notes, warnings=warnings, top=top, truncated=truncated
    )


def _is_cell(cell: object) -> bool:
    if not isinstance(cell, list) or len(cell) != 3:
        return False
    return all(type(value) in (int, float) and abs(value) < 1e18 for value in cell)


def _texts(stored: dict[str, Any], key: str) -> list[str]:
    items = stored[key]
    if not isinstance(items, list | tuple) or not all(type(i) in (str, int, float) for i in items):
        raise InputError(f'"{key}" must be a list of texts.')
    return [_text(item) for item in items]


def _text(item: object) -> str:
    """The item as text, without the unpaired surrogates that JSON allows and UTF-8 does not."""
    return re.sub("[\ud800-\udfff]", "\ufffd", str(item))


def diagnostics_record(found: Diagnostics) -> dict[str, Any]:
    return {
        "findings": found.findings,
        "checks": [asdict(check) | {"flagged": check.flagged} for check in found.checks],
        "misfit": asdict(found.misfit),
        "pearson": asdict(found.pearson) | {"classes": found.pearson.classes.to_dict("records")},
        "intervals": found.intervals.to_dict("index"),
        **({"omitted": records(found.omitted)} if len(found.omitted) else {}),
    }


def comparison_record(comparison: Comparison, level: float) -> dict[str, Any]:
    return {
        "conclusion": comparison.conclusion(level),
        "difference": comparison.difference(level),
        "models": comparison.summary.to_dict("index"),
        "skipped": comparison.skipped,
        "lr_statistic": comparison.lr_statistic,
        "lr_pvalue": comparison.lr_pvalue,
    }


def dumps(content: dict[str, Any]) -> str:
    """JSON with one line for each top-level key."""
    lines = (f" {json.dumps(k)}: {json.dumps(v, allow_nan=False)}" for k, v in content.items())
    return "{\n" + ",\n".join(lines) + "\n}"


def to_json(result: GofResult, *, level: float = 0.05) -> str:
    """The result with its data and settings. `load_analysis` and the dashboard restore it.

    With covariates or an exposure, it holds the rows of the columns in use.
    """
    return dumps(record(result, level))


def load_analysis(source: str | os.PathLike[str] | IO[Any]) -> tuple[CountTable | Units, Settings]:
    """The data and the settings of a saved analysis; ``settings.run(data)`` repeats it.

    The data are a table or, if the analysis had covariates or an exposure, units.
    """
    return restore(load(source))


def is_saved(data: bytes | str) -> bool:
    """Whether this is a saved analysis, even a damaged one, and not JSON data or another table."""
    text = data if isinstance(data, str) else data.replace(b"\0", b"").decode("ascii", "ignore")
    if not re.match(r'[\ufeff\s]*\{\s*"', text) or not re.search(r'"format"\s*:\s*\d', text):
        return False
    try:
        content = json.loads(text.lstrip("\ufeff"))
    except (ValueError, RecursionError):
        return True
    ours = len(content) == 1 or not content.keys().isdisjoint(["table", "n_resamples"])
    return "format" in content and ours


def restore(data: bytes | str) -> tuple[CountTable | Units, Settings]:
    try:
        saved = json.loads(data.lstrip("\ufeff") if isinstance(data, str) else data)
    except (ValueError, RecursionError) as error:
        raise InputError(f"This is not valid JSON, as a saved analysis is: {error}.") from None
    if not isinstance(saved, dict) or type(saved.get("format")) is not int:
        raise InputError('This JSON is not a saved analysis: it has no "format" number.')
    if saved["format"] > FORMAT:
        raise InputError(
            f"This analysis was saved in format {checks.shown(saved['format'])} by a newer "
            f"bhgof; version {__version__} reads formats up to {FORMAT}. Upgrade to open it."
        )
    version = _text(saved.get("version", "of unknown version"))[:40]
    try:
        settings = Settings(**{field.name: saved[field.name] for field in fields(Settings)})
        table = _data_from(saved)
        _check_size(saved, table.n)
        if "pvalue" in saved:
            numpy = _text(saved["numpy"])[:40] if saved.get("numpy") else None
            settings.expect(table, checks.real_number(saved["pvalue"], '"pvalue"'), version, numpy)
        return table, settings
    except (KeyError, TypeError, ValueError) as error:
        cause = f"It lacks the entry {error}." if isinstance(error, KeyError) else str(error)
        # A later release may add a model or a kind of truncation without changing the format.
        if _release(version) > _release(__version__):
            raise InputError(
                f"This analysis was saved by the newer bhgof {version}, and version {__version__} "
                f"cannot read it. Upgrade to open it. {cause}"
            ) from None
        if isinstance(error, KeyError):
            raise InputError(f"The saved analysis lacks the entry {error}.") from None
        raise InputError(f"The saved analysis is damaged: {error}") from None


def _data_from(saved: dict[str, Any]) -> CountTable | Units:
    table = table_from(saved["table"])
    if saved["format"] < 3:
        return table
    units = units_from(saved["units"], _text, notes=table.notes, warnings=table.warnings)
    if units.table != table:
        raise InputError('The rows in "units" do not add up to the cells in "table".')
    return units


def _check_size(saved: dict[str, Any], n: int) -> None:
    """Refuse a file whose data do not add up to the sample size that it states."""
    if saved.get("n", n) != n:
        raise InputError(
            f'"n" is {checks.shown(saved["n"])}, but the data in it hold {n:,} pairs. '
            'If you changed the data on purpose, change "n" as well.'
        )


def _release(version: str) -> list[int]:
    """The numbers at the start of a version, for comparison: "0.10.1rc2" gives [0, 10, 1]."""
    start = re.match(r"\d+(\.\d+)*", version)
    return [int(number) for number in start[0].split(".")] if start else []
