"""Every value of a column of groups is offered and can be chosen, whatever word it is."""

import numpy as np
import pandas as pd
import pytest

from bhgof import CountTable
from bhgof.cli import main
from bhgof.reading import ReadError
from tests.reading.support import CLAIMS, claims, reading, table

XY = {"x": "storm", "y": "theft"}
PAIRS = claims()[["storm", "theft"]]
COLUMNS = [
    ["ALL", "AML"],
    ["ALL", "Total"],
    ["None", "BCG"],
    ["0.5", "2.5"],
    ["Total hip", "Partial", "None", "average"],
    ["None", "10 mg", "20 mg"],
    ["NA", "EU", "Unknown", "-", "ALL", "Total", "", "Overall"],
]


def table_of(frame):
    return CountTable.from_pairs(frame.storm, frame.theft)


@pytest.mark.parametrize("values", COLUMNS, ids="/".join)
@pytest.mark.parametrize("place", [0, 2])
def test_each_value_is_offered_and_all_of_them_give_every_row(values, place):
    frame = PAIRS.copy()
    frame.insert(place, "group", np.random.default_rng(place).choice(values, len(frame)))
    for rows in frame, frame.sort_values("group", ascending=bool(place), kind="stable"):
        text = rows.to_csv(index=False)
        found = reading(text, **XY)
        offered = found.groups["group"]
        assert sorted(offered) == sorted(value or "(blank)" for value in values)
        for whole in found.table, table(text, **XY, where={"group": offered}):
            assert (whole.counts.tolist(), whole.warnings) == (CLAIMS, ())
    for value in offered:
        chosen = frame[frame.group == value.replace("(blank)", "")]
        assert table(text, **XY, where={"group": value}) == table_of(chosen)


def test_where_on_the_command_line(tmp_path, capsys):
    frame = PAIRS.rename_axis("id").assign(diagnosis=np.resize(["ALL", "AML", "AML"], 73))
    frame[["diagnosis", *PAIRS]].to_csv(path := tmp_path / "rows.csv")
    assert main(["table", str(path), "--where", "diagnosis=ALL"]) == 0
    cells = [[*map(int, line.split(","))] for line in capsys.readouterr().out.split()[1:]]
    assert cells == table_of(frame[::3]).cells().tolist()


def test_a_question_offers_the_groups_too():
    frame = PAIRS.assign(fire=PAIRS.storm[::-1].to_numpy(), kind=np.resize(["ALL", "None"], 73))
    with pytest.raises(ReadError) as refusal:
        reading(frame.to_csv(index=False))
    assert refusal.value.groups["kind"] == ("ALL", "None")


def test_a_group_of_one_row_at_the_end():
    text = claims()[["zone", *PAIRS]].to_csv(index=False) + "ALL,1,0\n"
    found = reading(text)
    assert (found.table.n, found.groups["zone"]) == (74, ("ALL", "north", "south"))


@pytest.mark.parametrize("slip", [0, 3])
@pytest.mark.parametrize("subtotals", [False, True])
def test_rows_that_add_up_the_others_are_still_totals(subtotals, slip):
    lines = ["zone,storm,theft"]
    for zone, rows in PAIRS.groupby(np.arange(73) // 25):
        lines += [f"z{zone},{x},{y}" for x, y in rows.to_numpy()]
        lines += [f"Total,{rows.storm.sum() + slip * (zone == 1)},{rows.theft.sum()}"] * subtotals
    lines += [f"Total,{PAIRS.storm.sum() + slip},{PAIRS.theft.sum()}"]
    found = reading("\n".join(lines))
    assert (found.table.counts.tolist(), found.groups) == (CLAIMS, {"zone": ("z0", "z1", "z2")})
    assert bool(found.table.warnings) == bool(slip)


def test_a_list_of_frequencies_for_all_groups_together_is_not_counted_again():
    frame = claims()
    both = pd.concat([frame, frame.assign(zone="Total")])
    text = both.groupby(["zone", *PAIRS], sort=False).size().rename("count").to_csv()
    assert table(text).counts.tolist() == CLAIMS
    assert table(text, where={"zone": "Total"}).counts.tolist() == CLAIMS
    text = frame.replace("south", "all").groupby(["zone", *PAIRS]).size()[::-1].rename("n").to_csv()
    found = table(text)
    assert found.counts.tolist() == CLAIMS and "third variable" in found.warnings[0]
