import io
import json

import numpy as np
import pandas as pd
import pytest

import bhgof
from bhgof.export import text
from tests.reference import DATA

NAMES = ("<img src=x onerror=alert(1)>", "=1+1 </script> 'a\" %{x} $b$")


@pytest.fixture(scope="module")
def odd(accidents):
    table = bhgof.CountTable(accidents.counts, names=NAMES, warnings=["<b>doubt</b>"])
    return bhgof.gof_test(table, "neyman-a", a1=0.1 + 0.2, a2=4, n_resamples=199, rng=7)


def test_the_snippet_gives_the_same_numbers(odd):
    scope = {}
    exec(text.snippet(odd), scope)
    assert (scope["result"].pvalue, scope["result"].statistic) == (odd.pvalue, odd.statistic)
    assert scope["table"].names == NAMES


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_restores_the_analysis(odd, encoding):
    table, settings = bhgof.load_analysis(
        io.BytesIO(bhgof.to_json(odd, level=0.1).encode(encoding))
    )
    assert (table.names, table.warnings, settings.level) == (NAMES, ("<b>doubt</b>",), 0.1)
    assert np.array_equal(settings.run(table).null_distribution, odd.null_distribution)


@pytest.mark.parametrize("number", [1, 2])
def test_a_stored_file_opens_whole(number):
    path = DATA / f"analysis-format-{number}.json"
    stored, (table, settings) = json.loads(path.read_text()), bhgof.load_analysis(path)
    again = json.loads(bhgof.to_json(settings.run(table), level=settings.level))
    for key in stored.keys() - {"version"}:
        exact = key in ("table", "model", "warnings", "boundaries")
        assert again[key] == (stored[key] if exact else pytest.approx(stored[key], rel=1e-6)), key


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": 4}, "format 4 by a newer bhgof"),
        ({"format": "1"}, "not a saved analysis"),
        ({"a1": -3}, "a1 must be greater"),
        ({"n_resamples": 10**9}, "99,999"),
        ({"table": {}}, "lacks the entry 'cells'"),
        ({"table": 3}, "damaged"),
        (
            {"table": {"cells": [[0, -1, 2]], "names": ["x", "y"], "notes": [], "warnings": []}},
            "negative",
        ),
    ],
)
def test_bad_saved_files_are_refused(result, change, cause):
    content = json.dumps(json.loads(bhgof.to_json(result)) | change)
    with pytest.raises(bhgof.InputError, match=cause):
        bhgof.load_analysis(io.StringIO(content))


def test_csv_files_hold_the_numbers_and_none_of_the_users_text(odd):
    files = text.expected_csv(odd), text.replicates_csv(odd)
    assert not any("=" in content or "<" in content for content in files)
    expected, replicates = (pd.read_csv(io.StringIO(content)) for content in files)
    assert [expected.observed.sum(), expected.expected.sum()] == pytest.approx([708, 708])
    assert replicates.statistic.to_numpy() == pytest.approx(odd.null_distribution)


def test_the_report_opens_offline_and_shows_names_as_text(odd, window, tmp_path):
    path = tmp_path / "report.html"
    comparison = bhgof.compare_models(odd.fit_result.table, n_resamples=19, rng=1)
    path.write_text(bhgof.html_report(odd, comparison=comparison), encoding="utf-8")
    page, requests, errors = window.new_page(), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.goto(path.as_uri())
    page.wait_for_selector("#rootogram_total .barlayer .point")

    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert errors == []
    assert page.locator(".js-plotly-plot").count() == 10
    assert page.locator("img").count() == 0
    assert page.locator("#observed .ytitle").text_content() == NAMES[0]
    assert page.locator("#observed .xtitle").text_content() == NAMES[1]
    shown = page.inner_text("body")
    for part in f"p = {odd.pvalue:.3f}", "seed 7", bhgof.__version__, "<b>doubt</b>", "We fitted":
        assert part in shown

    page.hover("#bootstrap")
    with page.expect_download() as download:
        page.locator("#bootstrap .modebar-btn[data-title^='Download']").click()
    assert download.value.path().read_text().startswith("<svg")
    page.close()
