"""Saved analyses that were edited or damaged."""

import io
import json

import numpy as np
import pytest

import bhgof
from bhgof.cli import main
from bhgof.export import prose, text
from tests.apptest import control, metric, session, start, upload
from tests.reference import DATA

ODD = [
    *(None, True, "", "xy", "\ud800", "4+", [], {}, [[]], [None], {"a": 1}, ["\udfff", "b"]),
    *(0, -1, 0.5, 3, 1e300, 10**400, -(10**400), float("nan"), float("inf"), [10**400, 1, 1]),
]


@pytest.fixture
def stored():
    return json.loads((DATA / "analysis-format-2.json").read_text())


def load(content):
    return bhgof.load_analysis(io.StringIO(json.dumps(content)))


def test_a_pvalue_that_no_longer_comes_out_is_told_with_both_versions(stored, tmp_path, capsys):
    table, settings = load(stored)
    assert settings.run(table).warnings == ()

    edited = stored | {"pvalue": 0.0123, "version": "0.0.9"}
    words = f"p = 0.0123, from bhgof 0.0.9, but bhgof {bhgof.__version__} now gives "
    words += f"p = {stored['pvalue']:g}"
    table, settings = load(edited)
    assert words in settings.run(table).warnings[0]
    (file := tmp_path / "saved.json").write_text(json.dumps(edited))
    for options, told in ([], True), (["--level", "0.1"], True), (["--a1", "3"], False):
        assert main(["test", str(file), *options]) == 0
        assert (words in capsys.readouterr().err) == told

    app = start(B="99")
    upload(app, "whole.json", json.dumps(stored).encode())
    assert not app.warning
    control(app, "upload").clear().upload("edited.json", file.read_bytes()).run()
    assert [words in warning.value for warning in app.warning] == [True]


def test_numpys_version_is_saved_and_reported(result):
    assert json.loads(bhgof.to_json(result))["numpy"] == np.__version__
    assert f"NumPy {np.__version__}" in prose.methods(result, 0.05)
    assert f"bhgof {bhgof.__version__} with NumPy {np.__version__}" in bhgof.html_report(result)


def test_another_numpy_is_named_only_where_the_pvalue_differs(stored):
    def warnings(**changes):
        table, settings = load(stored | {"version": bhgof.__version__} | changes)
        return " ".join(settings.run(table).warnings)

    assert warnings(numpy="1.99.0") == ""
    ours = f"bhgof {bhgof.__version__} with NumPy"
    told = warnings(numpy="1.99.0", pvalue=0.5)
    assert f"from {ours} 1.99.0, but {ours} {np.__version__} now gives" in told
    assert "edited" not in told
    assert warnings(numpy=np.__version__, pvalue=0.5).endswith("may have been edited.")
    assert f"another version of NumPy than this one, {np.__version__}" in warnings(pvalue=0.5)


def test_cells_that_do_not_add_up_to_n_are_refused(stored):
    lost = stored["table"]["cells"].pop()[2]
    with pytest.raises(bhgof.InputError, match=f'"n" is 591, but .* hold {591 - lost} pairs'):
        load(stored)
    assert load(stored | {"n": 591 - lost})[0].n == 591 - lost
    del stored["n"]
    assert load(stored)[0].n == 591 - lost


@pytest.mark.parametrize(
    ("version", "newer"),
    [
        ("0.10.0", True),
        ("7.0rc1", True),
        (bhgof.__version__, False),
        ("0.1.0", False),
        (None, False),
    ],
)
def test_what_only_a_newer_version_knows_brings_advice_to_upgrade(stored, version, newer):
    stored["version"] = version
    assert load(stored)[0].n == 591
    for change, cause in (
        ({"model": "sarmanov"}, "Unknown model 'sarmanov'"),
        ({"table": stored["table"] | {"truncated": "diagonal"}}, "truncat"),
    ):
        with pytest.raises(bhgof.InputError, match=cause) as refusal:
            load(stored | change)
        assert ("Upgrade" in str(refusal.value), "damaged" in str(refusal.value)) == (
            newer,
            not newer,
        )


@pytest.mark.parametrize("key", ["names", "notes", "warnings", "cells"])
def test_a_text_where_a_list_belongs_is_refused(stored, key):
    stored["table"][key] = "ab"
    with pytest.raises(bhgof.InputError, match=f'"{key}" must be a list'):
        load(stored)


def test_half_a_character_does_not_wedge_the_dashboard(stored):
    stored["table"]["names"][0] = "a\ud800b"
    app = start(B="99")
    upload(app, "saved.json", json.dumps(stored).encode())
    assert metric(app, "n") == "591"
    assert session(app).visit.table.names[0] == "a\ufffdb"


def test_any_damage_gives_a_short_refusal_or_an_analysis_that_runs(stored):
    stored |= {"n_resamples": 2, "n": 15, "numpy": "2.0.0"}
    stored["table"] |= {"cells": [[0, 1, 5], [1, 0, 7], [2, 2, 3]], "truncated": None}
    rng, outcomes = np.random.default_rng(1), []
    for _ in range(300):
        damaged = holder = json.loads(json.dumps(stored))
        keys = ["table"] * 9 + ["format", "version", "model", "a1", "a2", "n_resamples", "seed"]
        key = rng.choice([*keys, "level", "pvalue", "n", "numpy"])
        while isinstance(holder[key], dict | list) and holder[key] and rng.random() < 0.75:
            holder = holder[key]
            key = (
                rng.choice(list(holder)) if isinstance(holder, dict) else rng.integers(len(holder))
            )
        holder[key] = ODD[rng.integers(len(ODD))]
        try:
            table, settings = load(damaged)
            result = settings.run(table)
            words = prose.methods(result, settings.level) + " ".join(result.warnings)
            words += text.snippet(result) + bhgof.to_json(result, level=settings.level)
        except bhgof.InputError as error:
            words = str(error)
            assert len(words) < 300
        outcomes.append(len(words.encode()) < 300)
    assert 10 < outcomes.count(False) < 150
