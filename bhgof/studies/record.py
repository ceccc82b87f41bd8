"""A study as a command line and as JSON."""

import json
from collections.abc import Sequence
from dataclasses import asdict

import pandas as pd

from bhgof._version import __version__
from bhgof.studies.design import Design
from bhgof.studies.paper import paper_settings
from bhgof.studies.results import LEVELS, StudyResult


def command(design: Design, levels: Sequence[float] = LEVELS) -> str:
    sizes = dict.fromkeys(setting.n for setting in design.settings)
    draws = dict.fromkeys(f'--draw "{"".join(s.draw.split())}"' for s in design.settings)
    what = "--paper" if design.settings == paper_settings(sizes) else " ".join(draws)
    if design.settings != paper_settings():
        what += f" --n {' '.join(map(str, sizes))}"
    options = zip(("top-x", "top-y", "truncated"), (*design.top, design.truncated), strict=True)
    what += "".join(f" --{name} {value}" for name, value in options if value)
    if tuple(levels) != tuple(LEVELS):
        what += f" --level {' '.join(map(str, levels))}"
    return (
        f"bhgof study {what} --runs {design.runs} -B {design.n_resamples} "
        f"--model {design.model} --seed {design.seed}"
    )


def study_json(result: StudyResult, rates: pd.DataFrame) -> str:
    """``rows`` has the seven weights; ``other_tests`` has the combined, χ² and overall tests."""
    design = result.design
    head = {
        "format": 1,
        "version": __version__,
        "numpy": sorted(result.numpy),
        "command": command(design),
        "model": design.model,
        "runs": design.runs,
        "n_resamples": design.n_resamples,
        "seed": design.seed,
        **(asdict(design.recording) if design.recording else {}),
    }
    parts = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in head.items()]
    for key, rows in ("rows", rates[rates.a1.notna()]), ("other_tests", rates[rates.a1.isna()]):
        lines = [json.dumps(row.dropna().to_dict()) for _, row in rows.round(8).iterrows()]
        parts.append(f'"{key}": [\n' + ",\n".join(lines) + "\n]")
    return "{\n" + ",\n".join(parts) + "\n}"
