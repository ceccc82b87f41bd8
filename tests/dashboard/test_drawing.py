"""The figures that skip Plotly's checks would pass them, and come out the same."""

import base64
import json

import numpy as np
import plotly.graph_objects as go
import plotly.io as pio
import pytest

import bhgof
from bhgof.dashboard.drawing import Drawing
from bhgof.diagnosis.frequencies import Cells
from bhgof.figures import bootstrap, fit, teaching
from bhgof.teaching.examples import EXAMPLES
from bhgof.teaching.lineup import line_up


def sent(figure):
    """What the browser gets, with packed arrays spelled out and gaps in them as null."""

    def unpack(item):
        if "bdata" not in item:
            return item
        values = np.frombuffer(base64.b64decode(item["bdata"]), item["dtype"])
        values = values.reshape(json.loads(f"[{item.get('shape', -1)}]"))
        return np.where(np.isnan(values), None, values).tolist()

    content = json.loads(pio.to_json(figure, validate=False), object_hook=unpack)
    theme = content["layout"].pop("template")
    looks = [theme["data"].get(trace["type"]) for trace in content["data"]]
    return content, theme["layout"], looks


def same_as_checked(sketch):
    checked = go.Figure(sketch)
    assert sent(Drawing(sketch)) == sent(checked) == sent(Drawing(checked))


@pytest.mark.parametrize("level", [0.05, 1e-5])
def test_the_histogram(result, level):
    same_as_checked(bootstrap.sketch(result, level))
    extras = {"limit": bhgof.limit_law(result), "unrefitted": 3 * result.null_distribution}
    same_as_checked(bootstrap.sketch(result, level, **extras))


def test_the_teaching_pictures(result):
    same_as_checked(teaching.dots(result, 50, 3))
    same_as_checked(teaching.line_up(line_up(result), revealed=True))


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_heat_maps(name):
    for sketch in fit.frequency_sketches(Cells(bhgof.fit(bhgof.example(name)))):
        same_as_checked(sketch)
