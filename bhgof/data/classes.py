"""Labels that are not one number: a top class such as "4+", a grouped class, a total."""

import re
from collections.abc import Callable

import numpy as np

from bhgof.base.arrays import Bools, Floats
from bhgof.base.errors import InputError

OR_MORE = (
    r"(?:or|and|&|o|ó|y|e|ou|et|oder|und|u\.|of|en) "
    r"(?:more|over|above|up|higher|greater|m[aá]s|mais|plus|mehr|meer|più)"
)
AT_LEAST = r"(?:[≥⩾≧]|>=|=>|at least)"
_UNIT = r"(?: [^\W\d]+)?"
_FROM = re.compile(
    rf"(?:{AT_LEAST} ?(\d+)|(\d+) ?(?:\+|plus|[≤⩽]|<=)|(\d+){_UNIT} ?{OR_MORE}){_UNIT}"
    r"|\[(\d+)(?:\.0)?, ?inf ?[])]"
)
_ABOVE = re.compile(
    rf"(?:>|more than|over|above|m[aá]s de|mehr als|plus de) ?(\d+){_UNIT}"
    r"|\((\d+)(?:\.0)?, ?inf ?[])]"
)
_BOUND = r" ?(?:-?[\d.]+|-?inf) ?"
_GROUPED = re.compile(
    rf"\({_BOUND},{_BOUND}\]|\[{_BOUND},{_BOUND}\)|\d+ (?:to|or|a|à|bis|thru) \d+{_UNIT}"
    rf"|(?:[<≤⩽]|<=|under|less than|fewer than|up to|at most) ?\d+{_UNIT}"
    r"|\d+ or (?:less|fewer)"
)
_TOTAL = re.compile(
    r"(?:(?:grand|row|col|column|sub|\d+\+?)[ .-]?)?total(?:s|e|es)?\b.{0,12}|\(?all\)?|sums?|suma"
    r"|summe|somme|soma|somma|gesamt|insgesamt|totaal|todos|margin|marginal|overall|tot\.?|σ|∑"
    r"|итого|всего|合计|合計"
)

_NUMBER_WORDS = "zero one two three four five six seven eight nine ten eleven twelve"
_SPELLED = {word: str(value) for value, word in enumerate(_NUMBER_WORDS.split())} | {
    "none": "0",
    "nil": "0",
    "never": "0",
    "once": "1",
    "twice": "2",
}
_NO_VALUE = re.compile(
    r"\b(?:no (?:answer|response|reply|data|information|contesta|sabe)|do(?:n.?t| not) know|dk"
    r"|not (?:applicable|asked|stated|known|available|ascertained|answered|reported|sure)|refus\w+"
    r"|missing|unknown|inapplicable|iap|declined|skipped|ns/nc|keine angabe|weiß nicht)\b"
)

GROUPED = (
    "is a grouped class. The test needs every count as one value; only the top class may be "
    'open, as "4+" is.'
)


def top_class(text: str) -> int | None:
    """The least value of an open-ended class, given in lower case: 4 for "4+" and for ">3"."""
    for pattern, step in ((_FROM, 0), (_ABOVE, 1)):
        if len(text) < 60 and (match := pattern.fullmatch(text)):
            return int(next(filter(None, match.groups()))) + step
    return None


def is_grouped(text: str) -> bool:
    """Whether lower-case text is an interval or a bottom class. "2-3" could also be a score."""
    return bool(_GROUPED.fullmatch(text))


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text))


def is_no_value(text: str) -> bool:
    """Whether lower-case text says that there is no answer."""
    return bool(_NO_VALUE.search(text))


def in_digits(label: str) -> str:
    """A label with its number words as digits: "two or more" is "2 or more", "no claims" is "0"."""
    text = re.sub(r"^no [^\W\d]+$|^none\b.*", "0", " ".join(label.lower().split()))
    text = re.sub(r"[a-z]+", lambda word: _SPELLED.get(word[0], word[0]), text)
    with_unit = re.fullmatch(r"(\d+(?: ?[-–] ?\d+)?) (?!plus)[^\W\d]+", text)
    return with_unit[1] if with_unit else text


def top_of(
    values: Floats, marked: Bools, declared: int | None, cite: Callable[[int], str]
) -> int | None:
    """The top class of a variable whose open-ended values are `marked`; NaN is no value.

    A `declared` class takes in every value and class above it. `cite` words the value at an index.
    """
    if not marked.any():
        return declared
    first = int(np.where(marked, values, np.inf).argmin())
    top = int(values[first])
    if top == 0:
        raise InputError(f"The class {cite(first)} takes in every count, so it says nothing.")
    if declared is not None:
        if declared > top:
            raise InputError(f"The top class {cite(first)} cannot be split into {declared}+.")
        return declared
    advice = f"Correct one of them, or declare the top class {top} to merge them."
    if (other := marked & (values > top)).any():
        raise InputError(
            f"One variable has two different top classes, {cite(first)} and "
            f"{cite(int(other.argmax()))}. {advice}"
        )
    if (exact := ~marked & (values >= top)).any():
        index = int(np.where(exact, values, -1).argmax())
        raise InputError(
            f"The exact value {cite(index)} lies {'above' if values[index] > top else 'within'} "
            f"the top class {cite(first)}. {advice}"
        )
    return top
