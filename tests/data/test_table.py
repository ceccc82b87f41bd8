import io

import numpy as np
import pandas as pd
import pytest

import bhgof
from bhgof import CountTable, InputError


def test_pairs_are_counted_and_empty_edges_dropped():
    table = CountTable.from_pairs([0, 2, 2, 5], [1, 0, 0, 5], [3, 1, 4, 0])
    assert table.counts.tolist() == [[0, 3], [0, 0], [5, 0]]
    assert table.n == 8
    assert table.mean().tolist() == [10 / 8, 3 / 8]
    assert table.swapped().counts.tolist() == [[0, 0, 5], [3, 0, 0]]


def test_a_crosstab_is_read_by_its_labels():
    x, y = [1, 1, 3, 3], [2, 0, 2, 2]
    assert CountTable(pd.crosstab(x, y)) == CountTable.from_pairs(x, y)


def test_a_table_cannot_be_changed_through_its_source_or_its_counts():
    source = np.array([[1, 2], [3, 4]])
    table = CountTable(source)
    source[0, 0] = 9
    assert table.counts[0, 0] == 1
    with pytest.raises(ValueError, match="read-only"):
        table.counts[0, 0] = 9


def test_a_frame_of_pairs_keeps_its_names_and_owns_up_to_dropped_rows():
    fit = bhgof.fit(pd.DataFrame({"owls": [1, 2, None, 0], "voles": [0, 3, 1, 1]}))
    assert (fit.table.names, fit.table.n) == (("owls", "voles"), 3)
    assert "missing value: 1" in fit.warnings[0]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: CountTable([[1, -2]]), "-2 at position .0, 1. is negative"),
        (lambda: CountTable([[1.5]]), "1.5 .* not a whole number"),
        (lambda: CountTable([[np.nan]]), "missing"),
        (lambda: CountTable([["a"]]), "whole number"),
        (lambda: CountTable([[1, 2], [3]]), "whole number"),
        (lambda: CountTable([1, 2]), "rows and columns"),
        (lambda: CountTable([[0, 0]]), "no observations"),
        (lambda: CountTable([[10**9, 1]]), "limit is 1,000,000,000"),
        (lambda: CountTable(np.eye(502)), "reaches 501"),
        (lambda: CountTable.from_pairs([10**12], [0]), "above the limit of 500"),
        (lambda: CountTable.from_pairs([1, 2], [0]), "differ in length"),
        (lambda: CountTable.from_pairs([], []), "no observations"),
        (lambda: bhgof.fit([[1, 2], [3, 4]]), "Use CountTable"),
        (lambda: bhgof.fit(pd.DataFrame(np.ones((3, 3)))), "two columns"),
    ],
)
def test_refusals_name_the_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def test_a_swap_turns_the_notes_too_and_leaves_the_datas_own_words():
    text = "X,Vitamin Y,voles\n" + "Y,0,1\nY,2,0\nN,1,1\nY,1,3\n" * 5
    options = {"x": "Vitamin Y", "y": "voles", "where": {"X": "Y"}}
    table = bhgof.read_table(io.StringIO(text), **options)
    turned = bhgof.read_table(io.StringIO(text), swap=True, **options)
    assert table.swapped().notes == turned.notes != table.notes
    assert table.swapped().swapped().notes == table.notes
