"""What consoles and Markdown print around a table. Line numbers and positions are kept."""

import re

_TYPE = (
    r"(?:<(?:[a-z+]{3,7}|Date|IDat|POS[A-Za-z]{1,4})>|[iuf](?:8|16|32|64)|u?int(?:32|64)|double"
    r"|varchar|str|date|cat|bool(?:ean)?|(?:struct|list)\[\w+\])"
)
_NOT_DATA = re.compile(
    r"^(?:(?:>|>>>|\.) [A-Za-z_][\w.]*(?:[(\[$].*| [A-Za-z<%|].*|$)|In \[\d+\]:.*|Out\[\d+\]:"
    r"|```.*|# A tibble.*|# Groups.*|Table: Table continues below"
    r"|\d+×\d+ (?:Named )?Matrix\{.*|shape: .*|\[\d+ rows x \d+ columns\]|(?:Name: .*)?dtype: \w+"
    r"|(?=.*(?:---|===|-\||-:))[-=+|: ]+"
    rf"|[ |]*+{_TYPE}(?:[ |]++{_TYPE})++[ |]*+| ++<[a-z]{{3,4}}>) *$",
    re.M,
)
_BOXES = dict.fromkeys(range(9472, 9600), "-") | dict.fromkeys(map(ord, "│┃┆┊║"), "|")
# Letters that SAS's own font draws as rules.
_SAS_RULES = str.maketrans("ƒ‚„…†‡ˆ‰Š‹Œ", "-|+++++++++")
# The numbers of valid, missing and all cases, which SPSS prints above a crosstab.
_CASE_SUMMARY = re.compile(
    r"(?s:.{0,1500}?Valid.{0,600}?)(?:[\t |,;]++\d++[\t |,;]++[\d.,]++ ?%){3}[\t |,;]*+$", re.M
)


def are_types(cells: list[str]) -> bool:
    """Whether a row gives the types of the columns, as polars and tibble do below the names."""
    return any(cells) and all(re.fullmatch(_TYPE, cell) for cell in cells if cell)


def uncomment(text: str) -> str:
    """Remove the marks that knitr and reprex put before each line of output."""
    if "#" not in text:
        return text
    text = re.sub(r"^ *(?:#>|##(?!##)) ?", "", text, flags=re.M)
    return re.sub(r"^#", "", text, flags=re.M) if not re.search(r"^[^#\n]*\d", text, re.M) else text


def with_plain_rules(text: str) -> str:
    """Draw boxes and rules with dashes and bars."""
    if not text.isascii() and re.search("[\u2500-\u257f]", text):
        text = text.translate(_BOXES)
    return text.translate(_SAS_RULES) if "ƒƒƒ" in text else text


def with_plain_labels(text: str) -> str:
    """Blank out the brackets that gretl puts around labels, and Markdown's stars and spaces."""
    if "Cross-tabulation of" in text[:2000]:
        text = re.sub(r"\[( *\d+)\]", r" \1 ", text)
    if "&nbsp;" in text[:2000]:
        text = re.sub(r"\*\*(\S[^*\n]*)\*\*", r"  \1  ", text).replace("&nbsp;", " " * 6)
    return text


def strip_decoration(text: str) -> str:
    """Blank out prompts, rules, frames and footers."""
    if summary := _CASE_SUMMARY.match(text):
        text = "\n" * summary[0].count("\n") + text[summary.end() :]
    ends = f"{text[:20_000]}\n{text[20_000:][-20_000:]}"
    return _NOT_DATA.sub("", text) if _NOT_DATA.search(ends) else text
