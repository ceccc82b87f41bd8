"""``bhgof table``."""

import inspect
import io
from dataclasses import fields

from bhgof.cli import main
from bhgof.reading import ReadOptions, read_table
from tests.reading.support import FIXTURES


def test_cells_go_to_stdout_and_remarks_to_stderr(monkeypatch, capsys):
    data = "a\tb\n2+\t0\n0\t1\n0\t1\n".encode("utf-16")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert main(["table", "-", "--swap", "--open-as-exact", "--delimiter", "tab", "--header"]) == 0
    out, err = capsys.readouterr()
    assert out == "x,y,count\n0,2,1\n1,0,2\n"
    assert [line.split(":")[0] for line in err.splitlines()] == ["Note", "Warning"]


def test_a_refusal_names_the_flags_that_settle_it(capsys):
    path = str(FIXTURES / "refuse_which_columns.csv")
    assert main(["table", path]) == 2
    out, err = capsys.readouterr()
    assert not out
    assert "voles" in err
    assert "--x" in err
    assert main(["table", path, "--x", "OWLS", "--y", "4"]) == 0
    assert "1,0,3" in capsys.readouterr().out


def test_read_table_takes_every_option():
    parameters = list(inspect.signature(read_table).parameters.values())[1:]
    assert {p.name: p.default for p in parameters} == {
        f.name: f.default for f in fields(ReadOptions)
    }
