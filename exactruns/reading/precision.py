"""How precisely a column of figures was printed."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from statistics import median_low


def last_place(figure: Decimal) -> int:
    """The power of ten of the last printed digit."""
    return int(figure.as_tuple().exponent)


@dataclass(frozen=True)
class Precision:
    """A column's usual decimals and significant digits.

    Spreadsheets and programs drop trailing zeros, so a lone 0.3 or 1 among three-decimal
    figures is held to three decimals, not to its own.

    >>> column = Precision.of(map(Decimal, ["0.301", "0.25", "0.714", "1"]))
    >>> column.place(Decimal("0.3")), column.place(Decimal("0.30089"))
    (-3, -5)
    """

    decimals: int
    significant: int

    @classmethod
    def of(cls, figures: Iterable[Decimal]) -> "Precision":
        telling = [f for f in figures if f.is_finite() and f != f.to_integral_value()]
        return cls(
            decimals=max(2, median_low([-last_place(f) for f in telling] or [15])),
            significant=max(2, median_low([len(f.as_tuple().digits) for f in telling] or [15])),
        )

    def place(self, figure: Decimal) -> int:
        by_digits = figure.adjusted() + 1 - self.significant if figure else -self.decimals
        return min(last_place(figure), max(-self.decimals, by_digits))
