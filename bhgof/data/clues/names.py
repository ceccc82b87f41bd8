"""What the name of a column or an axis says about it."""

import re
from collections.abc import Sequence

_COUNT = re.compile(
    r"(?:(?:cell|abs|absolute|observed) )?(?:counts?|freqs?|frequenc(?:y|ies)|fr[eé]quences?"
    r"|frecuencias?|frequ[eê]ncia|frequenza|h[aä]e?ufigkeit|anzahl|effectifs?|recuento|conteo"
    r"|occurrences|tally|fweight)(?: (?:n|absoluta|count|star))?"
)
#: What the observations of a table are often called.
UNITS = (
    r"games|matches|policies|policy ?holders|drivers|patients|persons|people|households|subjects"
    r"|spiele|partidos|partite|matchs"
)
_MAYBE_COUNT = re.compile(
    r"[nfw]|n[or]|fo|[nf] ?(?:obs|i|ij|x ?y)|wt|weights?|cases|casos|number|num|size|len|times"
    r"|cnt|nb|anz|total|values?|obs|observed|observations|cantidad|nombre|aantal"
    rf"|(?:number|no|count) of .*|{UNITS}"
)
_LABEL = re.compile(
    r"(?:.* )?(?:id|index|idx|code|key)|id .*|no|nr|n[oº°]|unnamed \d+|row ?(?:names?)?|rowid"
    r"|year|a[ñn]o|jahr|month|week|wk|day|date|time|kick ?off|season|rank"
    r"|round|(?:match|game) ?(?:day|week)|gw|jornada|spieltag|journ[eé]e|giornata|runde"
)
_EXPOSURE = re.compile(
    r"(?:.* )?(?:expo|expos|exposures?|exposici[oó]n|exposition|offset|duration|at risk"
    r"|follow ?up|(?:person|policy|patient|car|vehicle) ?(?:years?|months?|days?|time))(?: .*)?"
    r"|p ?y(?:ea)?rs|time (?:observed|insured|covered|exposed)"
    r"|(?:years|months|weeks|days|hours|minutes)(?: observed| insured| covered| exposed| played)?"
)
_GROUP = re.compile(
    r"(?:dose|dosis|[cm]?gy|concentration|group|treatment|sample|slide|site|region|zone|age|sex"
    r"|gender)\b.*"
)
_DEFAULT = re.compile(r"(?:v|x|var|col|column|unnamed) ?\d+")
_WEIGHT = re.compile(r"(?:(?:survey|sampl(?:e|ing)|case|design) ?|[pa])?(?:weights?|wgt|wt)")
_ID = re.compile(r"id(?: .*)?|.* id|rowid|(?:policy|case|record) (?:number|no|nr)")
_FILTER = re.compile(
    r"filter|(?:is )?(?:exclu[ds]\w*|outlier|(?:in)?valid|keep|drop|omit|duplicate|deleted?)"
    r"|included?"
)
_FITTED = re.compile(
    r"(?<!un)expected|fitted|th?[eé][oó]r(?:eti|iq|ic)|\b(?:esperad|erwartet|attendu)", re.I
)
_STATISTIC = re.compile(
    r"mean|average|avg|media|promedio|mittelwert|moyenne|median|sd|std|stdev|std dev|variance"
    r"|standard deviation|minimum|maximum|count"
)
_REMARK = re.compile(
    r"(?:var|min|max|n|number of|source|notes?|fuente|nota"
    r"|chi(?:2|sq\w*)?|χ\w?|x squared|pearson|fisher|df|p value)\b.*"
)


def plain(name: str) -> str:
    """A name as lower-case words."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=I[Dd]$)", " ", name).casefold()))


def axis(name: str) -> str | None:
    """Which of "x" and "y" a name claims to be, as "Y", "goals (Y)" or "Y = goals" do."""
    match = re.fullmatch(r"\W*([xy])(?:\W*|\s*[(:=].*|[ _]values?)|.*\(([xy])\)", name.lower())
    return (match[1] or match[2]) if match else None


def are_turned(first: str, second: str) -> bool:
    """Whether two names put Y before X."""
    return axis(first) != axis(second) and (axis(first) == "y" or axis(second) == "x")


def is_count(name: str) -> bool:
    """Whether a name plainly means frequencies, as "count" and "Freq" do."""
    return bool(_COUNT.fullmatch(plain(name)))


def is_frequency(name: str) -> bool:
    """Whether programs give this name to a column of frequencies."""
    return is_count(name) or name.lower() in ("n", "len", "count_all")


def may_be_count(name: str) -> bool:
    """Whether a name sometimes means frequencies, as "cases" and "total" do."""
    return name == "#" or bool(_MAYBE_COUNT.fullmatch(plain(name)))


def frequency_weight(name: str, headed: bool) -> int:
    """How much a name speaks for a column of frequencies, in points of `surprise`."""
    if is_frequency(name):
        return 12
    if may_be_count(name) or (headed and name in ("", "0")):
        return 5
    return -1 if is_default(name) else -15 if is_group(name) else -5


def is_label(name: str) -> bool:
    """Whether a column of numbers identifies its rows instead of counting anything."""
    return name == "#" or bool(_LABEL.fullmatch(plain(name)))


def is_id(name: str) -> bool:
    return bool(_ID.fullmatch(plain(name)))


def is_filter(name: str) -> bool:
    """Whether a column marks rows to leave out or to keep, as SPSS's filter_$ does."""
    return bool(_FILTER.fullmatch(plain(name)))


def is_group(name: str) -> bool:
    """Whether a name is that of a grouping, such as "dose" or "sex", and not of a count."""
    return bool(_GROUP.fullmatch(plain(name)))


def is_default(name: str) -> bool:
    """Whether a name is only what a program calls a column that has none, such as V1."""
    return not name or bool(_DEFAULT.fullmatch(plain(name)))


def are_defaults(given: Sequence[str]) -> bool:
    """Whether the names only number the columns, as V1, V2, V3 do and X1, X3, X4 do not."""
    numbers = [int(re.sub(r"\D", "", name)) for name in given if name and is_default(name)]
    steps = {number - place for place, number in enumerate(numbers)}
    return all(map(is_default, given)) and len(steps) <= 1


def is_exposure(name: str) -> bool:
    return bool(_EXPOSURE.fullmatch(plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))))


def is_time(name: str) -> bool:
    """Whether this name means an exposure, provided that its column holds fractions."""
    return plain(name) in ("t", "time", "year", "yrs")


def is_weight(name: str) -> bool:
    return bool(_WEIGHT.fullmatch(plain(name)))


def is_everyday(name: str) -> bool:
    """Whether a name for weights or an exposure is as often that of an ordinary measurement."""
    return plain(name) in ("weight", "wt", "years", "months", "weeks", "days", "hours", "minutes")


def is_share(name: str) -> bool:
    return bool(re.search(r"%|per ?cent|porcent|pourcent|prozent|\b(?:pct|share)\b", name, re.I))


def is_fitted(name: str) -> bool:
    return bool(_FITTED.search(name))


def is_statistic(text: str) -> bool:
    return bool(_STATISTIC.fullmatch(plain(text)))


def is_summary(text: str) -> bool:
    """Whether text opens a note or a row of statistics, where a number was expected."""
    return text.endswith(":") or is_statistic(text) or bool(_REMARK.fullmatch(plain(text)))
