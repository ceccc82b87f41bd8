"""How many decimals a sentence needs, so that the numbers that it contrasts look different."""

from collections.abc import Sequence
from itertools import combinations


def digits_apart(values: Sequence[float], least: int, most: int = 8) -> int:
    """The fewest decimals, from `least` to `most`, at which no two unequal values look alike."""
    gaps = [abs(a - b) for a, b in combinations(values, 2)]
    smallest = min((gap for gap in gaps if gap > 1e-12), default=1)
    return next((digits for digits in range(least, most) if smallest >= 10.0**-digits), most)
