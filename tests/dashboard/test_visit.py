"""The visit as a value: its history, the grid, and its way through the tab's storage."""

import os

import pytest

import bhgof
from bhgof.dashboard.visit import grid, link, snapshot
from bhgof.dashboard.visit.session import MOST_STEPS, Session
from bhgof.dashboard.visit.sources import Given
from bhgof.testing.settings import Settings
from tests.dashboard.chosen import BAD, rows

ROWS = rows(1)
TEXT = ROWS.to_csv(index=False)


def table_of(frame, **recording):
    """With X and Y swapped."""
    return bhgof.CountTable.from_pairs(frame.voles, frame.owls, **recording)


@pytest.fixture
def mine():
    """Pasted rows, swapped, with a top class for the count that is then X."""
    session = Session()
    session.read(TEXT)
    session.amend("the swap", swap=True)
    session.take(session.data.declaring(top=(2, None)), "the declaration")
    return session


def reloaded(session, address=None):
    query = link.query(session.visit)
    choices = snapshot.of_choices(session, link=query)
    return snapshot.restore(snapshot.of_data(session), choices, address or query)


def edit(session, place, text):
    session.take(session.data.edited({**session.data.entries, place: text}), "the entry")


def test_a_declaration_and_a_swap_outlive_a_choice_of_rows_and_a_correction(mine):
    mine.amend("rows", source=mine.data.file.with_rows({"zone": ["north"]}))
    assert mine.visit.table == table_of(ROWS[ROWS.zone == "north"], top=(2, None))
    before = mine.data
    mine.read(TEXT)
    mine.read_pasted()
    assert mine.data is before

    mine.read(TEXT + "north,5,4,1.1\n")
    assert (mine.visit.table.counts[2, 5], mine.data.carried) == (1, True)
    assert mine.visit.table.n == before.table.n + 1


def test_a_declaration_follows_its_column_and_is_refused_by_a_table_that_contradicts_it(mine):
    mine.use_column("x", "voles")
    assert (mine.visit.table.names, mine.visit.table.top) == (("owls", "voles"), (None, 2))

    mine.read("x,y\n1,2\n0,1\n3,3")
    mine.take(mine.data.declaring(truncated="origin"))
    mine.read("x,y\n1,2\n0,0\n3,3")
    assert "declared to lack" in str(mine.data.problem)


def test_undo_brings_back_the_data_and_only_the_settings_that_changed_with_them(mine):
    before = mine.data
    mine.change(model="poisson")
    mine.load_example("small", model="hermite")
    mine.change(n_resamples=199)
    mine.undo()
    assert (mine.data, mine.panel) == (before, "Paste")
    assert mine.visit.settings == Settings("poisson", n_resamples=199)


def test_refused_text_never_stands_beside_a_result_and_is_not_lost(mine):
    mine.read(BAD)
    for session in mine, reloaded(mine):
        assert (session.pasted, session.data.is_open) == (BAD, True)
        session.go_back()
        assert (session.pasted, session.visit.table) == (TEXT, table_of(ROWS, top=(2, None)))
        session.undo()
        assert session.pasted == BAD


def test_an_entry_in_the_grid_keeps_the_notes_and_leaves_a_declaration_one(mine):
    notes = mine.visit.table.notes
    edit(mine, (3, 0), "1,200")
    assert mine.visit.table.notes[:-1] == notes
    mine.take(mine.data.declaring(top=(None, None)))
    counts = table_of(ROWS).counts.copy()
    counts[3, 0] = 1200
    assert mine.visit.table == bhgof.CountTable(counts)


@pytest.mark.parametrize("text", ["2.7", "-3", "5,6", "many", "²"])
def test_a_fault_in_the_grid_names_its_cell_as_the_grid_shows_it(mine, text):
    edit(mine, (1, 2), text)
    assert "X = 1, Y = 2" in str(mine.data.problem) and text in str(mine.data.problem)
    assert reloaded(mine).data.entries[1, 2] == text


def test_the_grid_keeps_a_tables_own_top_class_and_warns_at_its_edge():
    session = Session()
    session.load(
        Given("Mine", bhgof.CountTable([[0, 9], [7, 5]], top=(1, None), truncated="origin"))
    )
    edit(session, (1, 3), "2")
    assert (session.visit.table.top, session.data.declared.truncated) == ((1, None), "origin")
    assert not session.visit.table.warnings
    last = grid.room(session.data.entries)[1] - 1
    edit(session, (0, last), "1")
    assert "may have been cut off" in session.visit.table.warnings[0]
    assert grid.room(session.data.entries)[1] > last + 1
    edit(session, (2, 0), "1")
    assert "beyond the top class X = 1+" in str(session.data.problem)


def test_many_entries_do_not_push_out_the_table_that_they_began_with(mine):
    for count in range(3 * MOST_STEPS):
        edit(mine, (0, 0), str(count + 1))
    assert len(mine.history) == MOST_STEPS
    tables = []
    while mine.history:
        mine.undo()
        tables.append(mine.visit.table)
    assert tables[-2:] == [table_of(ROWS).swapped(), bhgof.example()]


def test_a_reload_keeps_the_data_the_choices_and_the_history(mine):
    mine.amend("rows", source=mine.data.file.with_rows({"zone": ["east"]}))
    mine.change(model="poisson", a2=20, n_resamples=49, seed=2**70, level=0.2)
    mine.choices["overlay"] = True
    words = {"names": ["</script>", "ß"], "notes": ["A note."], "warnings": ["A doubt."]}
    mine.load(Given("Mine", bhgof.CountTable([[3, 1], [2, 4]], top=(1, None), **words)))
    back = reloaded(mine)
    assert (back.visit.settings, back.choices) == (mine.visit.settings, mine.choices)
    while mine.history:
        assert (back.visit.table.digest, back.panel) == (mine.visit.table.digest, mine.panel)
        back.undo(), mine.undo()
    assert not back.history
    assert snapshot.of_data(link.read({"swap": "1", "example": "small"})) is None


def test_a_file_too_large_to_keep_leaves_its_table_and_its_choices():
    noisy = ROWS.assign(note=[os.urandom(12_000).hex() for _ in ROWS.index])
    content, session = noisy.to_csv(index=False).encode(), Session()
    session.read(content, "big.csv")
    session.amend("rows", source=session.data.file.with_rows({"zone": ["east"]}))
    assert len(snapshot.of_data(session)) < 5000
    back = reloaded(session)
    assert (back.data.file.content, back.visit.table) == (None, session.visit.table)
    back.read(content, "big.csv")
    assert back.data.file.choosable.columns and back.visit.table == session.visit.table


def test_a_new_address_in_the_same_tab(mine):
    mine.change(a2=20)
    back = reloaded(mine, "?a1=4")
    assert (back.visit.table, back.visit.settings) == (mine.visit.table, Settings(a1=4, a2=20))
    back = reloaded(mine, "?example=small")
    assert (back.visit.table, back.visit.settings) == (bhgof.example("small"), Settings())
    back.undo()
    assert back.visit.table == mine.visit.table


@pytest.mark.parametrize("data", ["too large", "{", "[1]", '{"steps": [[{"source": {}}, {}, ""]]}'])
def test_what_cannot_be_restored_is_refused(data):
    with pytest.raises(bhgof.InputError, match="this tab"):
        snapshot.restore(data, snapshot.of_choices(Session(), link=""), "")
