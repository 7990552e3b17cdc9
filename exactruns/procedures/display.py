"""How a result prints, in a terminal and in a notebook."""

from collections.abc import Callable, Iterable

from sympy import Rational

from exactruns.arithmetic.digits import with_fraction
from exactruns.errors import TooLargeError


def summary(title: str, facts: dict[str, object], notes: Iterable[str]) -> str:
    width = max(map(len, facts))
    lines = [f"  {name:<{width}}  {fact}" for name, fact in facts.items()]
    return "\n".join([title, *lines, *(f"  Note: {note}" for note in notes)])


def exact_or_reason(pvalue: Callable[[], Rational]) -> str:
    try:
        return with_fraction(pvalue())
    except TooLargeError as error:
        return f"not computed: {error}"


def hypothesis(alternative: str, rule: str) -> str:
    named = {"less": "too few runs", "greater": "too many runs"}
    return named.get(alternative, f"two-sided, rule {rule}")
