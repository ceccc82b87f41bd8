"""What every format hands on: its tables, each read on demand."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from bhgof.base.errors import InputError
from bhgof.reading.grid import Grid
from bhgof.reading.options import ReadError
from bhgof.reading.wording import clean

MAX_BYTES = 50 * 2**20
MAX_UNPACKED_BYTES = 250_000_000


@dataclass(frozen=True)
class Content:
    """The tables of a file by name. The name is empty in a format that holds only one.

    Those in `hidden` are read only when asked for. Tables that are `layers` of one three-way
    table have no default.
    """

    tables: Mapping[str, Callable[[], Grid]]
    noun: str = "table"
    hidden: frozenset[str] = frozenset()
    layers: bool = False
    encoding: str | None = None
    delimiter: str | None = None
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, grid: Grid, delimiter: str | None = None) -> "Content":
        return cls({"": lambda: grid}, delimiter=delimiter)


def unused_name(name: str, taken: Mapping[str, object]) -> str:
    name = clean(name)
    return name if name not in taken else f"{name} ({len(taken) + 1})"


def check_unpacked(size: int, what: str) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise ReadError(
            f"The {what} unpacks to {size / 1e6:,.0f} MB; the limit is "
            f"{MAX_UNPACKED_BYTES // 10**6} MB. Save the columns of counts as CSV."
        )


@contextmanager
def refusing_damage(what: str) -> Iterator[None]:
    """Turn whatever a file library raises, a Rust panic included, into a refusal."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise ReadError(
            f"The file is not a readable {what}; it may be damaged or protected by a password "
            f"({clean(str(error)) or type(error).__name__}). Save the table as CSV or xlsx."
        ) from None
