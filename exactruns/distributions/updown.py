"""Runs up and down among n distinct values (David and Barton, 1962)."""

from functools import cached_property

from flint import fmpq, fmpz, fmpz_poly

from exactruns import limits
from exactruns.distributions.counts import TabulatedCounts
from exactruns.errors import require_within

_ONE_PLUS_X = fmpz_poly([1, 1])
_X_MINUS_ONE = fmpz_poly([-1, 1])


class UpDown(TabulatedCounts):
    def __init__(self, n: int) -> None:
        self.n = n
        self.lowest, self.highest = 1, n - 1

    @cached_property
    def mean(self) -> fmpq:
        return fmpq(2 * self.n - 1, 3)

    @cached_property
    def variance(self) -> fmpq:
        # The textbook formula holds only from n = 4.
        return {2: fmpq(0), 3: fmpq(2, 9)}.get(self.n, fmpq(16 * self.n - 29, 90))

    def _tabulate(self) -> list[fmpz]:
        """David and Barton's identity, with A the Eulerian polynomial:

        E(w^2) = (1 + w)^(n-1) A((1 - w) / (1 + w)), and
        sum of count(r) x^r = x ((1 + x) / 2)^(n-2) E((1 - x) / (1 + x)).
        """
        n = self.n
        require_within("the exact distribution of runs up and down", n, limits.UP_AND_DOWN)
        half = (n - 1) // 2
        even = fmpz_poly(_cayley(_eulerian(n), n - 1).coeffs()[::2])
        row = _cayley(even, half) * _ONE_PLUS_X ** (n - 2 - half)
        return [fmpz(0), *(count >> (n - 2) for count in row.coeffs())]


def _eulerian(n: int) -> fmpz_poly:
    """Permutations of n by descents: (1 - t)^(n+1) times the sum of (j + 1)^n t^j, a palindrome."""
    half = (n + 1) // 2
    powers = fmpz_poly([fmpz(j + 1) ** n for j in range(half)])
    low = powers.mul_low(fmpz_poly([1, -1]) ** (n + 1), half).coeffs()
    return fmpz_poly(low + low[: n // 2][::-1])


def _cayley(poly: fmpz_poly, degree: int) -> fmpz_poly:
    """(1 + x)^degree poly((1 - x) / (1 + x)), as two Taylor shifts."""
    shifted = poly(_X_MINUS_ONE)
    return fmpz_poly([shifted[k] << k for k in range(degree, -1, -1)])(_ONE_PLUS_X)
