"""Number formats that make a whole number a top class or a percentage, as 0"+" and 0"%" do."""

import operator
import re
from functools import lru_cache

from bhgof.reading.cells import OPEN, PERCENT, kind_of

#: What a formatted number can be, and its stored value cannot.
TELLING = OPEN | PERCENT

_TOKEN = re.compile(
    r'"(?P<text>[^"]*)"|\\(?P<escaped>.)|\[(?P<test>[<>=]{1,2})(?P<bound>\d{1,9})\]'
    r"|(?P<digits>general|[0#?][0#?,.]*)|\[[^]]*\]|[_*].|(?P<other>.)",
    re.I,
)
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_LONGEST = 255  # As in Excel.


def tells_more(code: str) -> bool:
    bounds = re.findall(r"[<>=](\d{1,9})\]", code[:_LONGEST])
    tried = {1, *(int(bound) + step for bound in bounds for step in (0, 1))}
    return any(kind_of(shown(code, value)) & TELLING for value in tried)


@lru_cache(maxsize=4096)
def shown(code: str, value: int) -> str:
    """A number under the first section of a format whose condition it meets."""
    pieces: list[str] = []
    applies = True
    for token in _TOKEN.finditer(code[:_LONGEST]):
        if token["other"] == ";":
            if applies:
                break
            pieces, applies = [], True
        elif token["other"] == "%":  # A bare sign multiplies by 100: a proportion, and no count.
            return str(value)
        elif token["test"] in _TESTS:
            applies = _TESTS[token["test"]](value, int(token["bound"]))
        elif token["digits"]:
            pieces.append(str(value))
        else:
            pieces.append(token["text"] or token["escaped"] or token["other"] or "")
    return "".join(pieces).strip() if applies else str(value)
