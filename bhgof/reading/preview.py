"""The first rows of a file, with what each cell was taken for."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Preview:
    """The start of a file as the dashboard shows it.

    `titles` names the columns, and `lines` numbers the rows as the file does. `roles` has "x", "y",
    "count", "where" or "" for each of the `cells`. `height` counts all rows, shown or not.
    """

    titles: tuple[str, ...]
    lines: tuple[int, ...]
    cells: tuple[tuple[str, ...], ...]
    roles: tuple[tuple[str, ...], ...]
    height: int
