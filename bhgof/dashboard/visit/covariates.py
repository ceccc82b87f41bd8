"""The covariates as the sidebar shows them: columns, the forms of each, and interactions."""

from collections.abc import Iterable, Sequence
from itertools import combinations

from bhgof.data.terms import Piece, Term

#: The forms that a column of numbers can take. A square can join any one of the others.
FORMS = {"plain": "As it is", "log": "Log", "square": "Square", "factor": "As groups"}


def columns(terms: Sequence[Term]) -> list[str]:
    return list(dict.fromkeys(piece.column for term in terms for piece in term))


def with_columns(terms: Sequence[Term], chosen: Sequence[str]) -> list[Term]:
    """A new column enters as it is. One that goes takes its interactions with it."""
    kept = [term for term in terms if all(piece.column in chosen for piece in term)]
    return kept + [Term([Piece(column)]) for column in chosen if column not in columns(terms)]


def forms(terms: Sequence[Term], column: str) -> list[str]:
    return [form for form in FORMS if Term([Piece(column, form)]) in terms]


def with_forms(terms: Sequence[Term], column: str, chosen: Sequence[str]) -> list[Term]:
    """A new form takes the place of the old one, in interactions too; a square is added to it."""
    old = forms(terms, column)
    new = next((form for form in chosen if form not in old), None)
    if not chosen:
        # A column is never left without a form.
        return with_forms(terms, column, ["plain"])
    if new is None:
        gone = [Piece(column, form) for form in old if form not in chosen]
        return [term for term in terms if not any(piece in gone for piece in term)]
    if new == "square" or not set(old) - {"square"}:
        return [*terms, Term([Piece(column, new)])]

    def turned(piece: Piece) -> Piece:
        return Piece(column, new) if piece.column == column and piece.form != "square" else piece

    changed = (Term(map(turned, term)) for term in terms)
    # Groups leave nothing for a square to add.
    square = Piece(column, "square") if new == "factor" else None
    return [term for term in dict.fromkeys(changed) if square not in term]


def interactions(terms: Sequence[Term]) -> list[Term]:
    return [term for term in terms if len(term) == 2]


def possible_interactions(terms: Sequence[Term]) -> list[Term]:
    own = interactions(terms)
    single = [term[0] for term in terms if len(term) == 1 and term[0].form != "square"]
    pairs = (Term((a, b)) for a, b in combinations(single, 2) if a.column != b.column)
    return own + [pair for pair in pairs if pair not in own and Term(pair[::-1]) not in own]


def with_interactions(terms: Sequence[Term], chosen: Iterable[Term]) -> list[Term]:
    return [*(term for term in terms if len(term) == 1), *chosen]
