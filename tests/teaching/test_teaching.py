"""The line-up, the replicates as dots, and maps that can be read."""

import re

import numpy as np
import pytest

import bhgof
from bhgof.diagnosis.frequencies import Cells
from bhgof.figures import diagnostics, fit, style
from bhgof.figures.teaching import dots
from bhgof.teaching import lessons, lineup
from tests.apptest import control, press, start
from tests.reference import table


def run(data):
    return bhgof.gof_test(data, n_resamples=99, rng=1)


def rank_of_the_data(maps):
    size = np.nansum(maps.residuals**2, axis=(1, 2))
    return int((size >= size[maps.answer - 1]).sum())


def test_the_data_stand_out_only_where_the_model_fails(result):
    misfit = run(bhgof.example("hospital"))
    assert [rank_of_the_data(lineup.line_up(misfit, turn)) for turn in range(3)] == [1, 1, 1]
    turns = [lineup.line_up(result, turn) for turn in range(6)]
    assert min(map(rank_of_the_data, turns)) > 1
    assert len({maps.answer for maps in turns}) > 3


def test_each_map_is_a_table_against_its_own_fit(result):
    maps = lineup.line_up(result, 1)
    others = np.delete(maps.residuals, maps.answer - 1, axis=0)
    own = Cells(lessons.replicate(result, 19)).residuals
    assert others[0, :4, :4] == pytest.approx(own[:4, :4])
    data = Cells(result.fit_result).residuals
    assert maps.residuals[maps.answer - 1, :4, :4] == pytest.approx(data[:4, :4])


@pytest.mark.parametrize("name", ["one far outlier", "large means", "y all zero"])
def test_awkward_tables_give_small_maps(name):
    residuals = lineup.line_up(bhgof.gof_test(table(name), n_resamples=19, rng=1)).residuals
    assert np.isfinite(residuals).all()
    assert max(residuals.shape[1:]) <= 12


def test_cells_that_cannot_appear_are_blank_in_every_map():
    residuals = lineup.line_up(bhgof.gof_test(bhgof.example("register"), n_resamples=19)).residuals
    assert np.argwhere(np.isnan(residuals))[:, 1:].tolist() == [[0, 0]] * lineup.SIZE


def test_the_page_keeps_the_answer_until_asked_and_hides_it_again():
    answer = lineup.line_up(run(bhgof.example("hospital"))).answer
    app = start("lineup", example="hospital", B="99")
    assert not app.info
    assert "the data" not in app.get("plotly_chart")[0].proto.spec
    control(app, "pick").set_value(answer).run()
    press(app, "Reveal")
    assert f"The data are map {answer}. You found them" in app.info[0].value
    assert not control(app, "model").set_value("poisson").run().info


def test_every_replicate_is_a_dot_of_its_own(result):
    pile, chosen = dots(result, 300, 7)["data"]
    assert len(set(zip(pile["x"], pile["y"], strict=True))) == 300
    assert (chosen["x"][0], chosen["y"][0]) == (pile["x"][7], pile["y"][7])
    capped = np.minimum(result.null_distribution[:300], pile["x"].max())
    assert pile["x"] == pytest.approx(capped, abs=pile["x"].max() / 70)


def luminance(colour):
    linear = ((np.array(colour) / 255 + 0.055) / 1.055) ** 2.4
    return linear @ [0.2126, 0.7152, 0.0722]


@pytest.mark.parametrize(
    ("page", "text"), [((255, 255, 255), (49, 51, 63)), ((14, 17, 23), (250, 250, 250))]
)
def test_numbers_can_be_read_on_every_cell_in_both_themes(page, text):
    for _, colour in style.ROOT_SCALE + style.DIVERGING:
        *tint, alpha = map(float, re.findall(r"[\d.]+", colour))
        cell = alpha * np.array(tint) + (1 - alpha) * np.array(page)
        darker, lighter = sorted([luminance(cell) + 0.05, luminance(text) + 0.05])
        assert lighter / darker >= 4.5


def test_maps_have_x_down_like_the_tables(accidents, result):
    observed = fit.frequency_maps(Cells(result.fit_result))[0]
    assert np.array_equal(observed.data[0].z, accidents.counts)
    assert observed.layout.yaxis.title.text == accidents.names[0]
    assert observed.layout.yaxis.range == (7.5, -0.5)


def test_the_rootograms_band_fills_a_visible_part_of_its_chart():
    for name in "accidents", "bundesliga":
        root = bhgof.diagnose(run(bhgof.example(name))).rootograms[0]
        bars = diagnostics.rootogram(root).data[0]
        assert np.ptp(root.band) > 0.09 * np.ptp([*np.add(bars.base, bars.y), *root.band.ravel()])
