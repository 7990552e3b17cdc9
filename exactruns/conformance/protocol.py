"""The adapter protocol, version 1: one JSON object to a line. docs/adapters.md describes it."""

from typing import Annotated, Literal

from msgspec import UNSET, Meta, Struct, UnsetType

from exactruns.conformance.cases import Suite
from exactruns.errors import InputError

Test = Literal["runs", "updown", "two-sample", "run-length"]
Data = Literal["binary", "numeric", "categorical"]
Quantity = Literal[
    "pvalue", "z", "statistic", "df", "pmf", "cdf", "sf", "logpmf", "logcdf", "logsf", "ppf", "isf"
]
Alternative = Literal["two-sided", "less", "greater"]
Reference = Literal["median", "mean", "mode", "zero", "difference"]
Language = Literal["python", "r", "octave", "gretl", "shell"]

_OF_SERIES = {"run-length": ("pvalue", "statistic", "df")}


class Output(Struct, frozen=True, omit_defaults=True):
    """One number that the program can compute.

    ``reference`` and ``expect`` pin the split and the method, where the adapter asks the program
    for one. ``call`` is the line that reproduces an answer, with {x}, {y}, {r}, {p}, {sizes}, {a},
    {b} or {n} for the inputs.
    """

    name: str
    test: Test = "runs"
    data: Data | None = None
    quantity: Quantity = "pvalue"
    alternative: Alternative = "two-sided"
    reference: Reference | None = None
    expect: str | None = None
    call: str | None = None
    max_n: Annotated[int, Meta(ge=2)] | None = None

    @property
    def suite(self) -> Suite:
        data = self.data or ("numeric" if self.test in ("updown", "two-sample") else "binary")
        if self.quantity in _OF_SERIES.get(self.test, ("pvalue", "z", "statistic")):
            return Suite(self.test, data, "series")
        if self.quantity in ("z", "df"):
            raise InputError(f"the test {self.test} has no quantity {self.quantity}")
        return Suite(self.test, data, "level" if self.quantity in ("ppf", "isf") else "point")


class Hello(Struct):
    """The adapter's first line. One that cannot load its program says why in ``unavailable``."""

    protocol: Literal[1]
    name: str = ""
    version: str = ""
    outputs: Annotated[tuple[Output, ...], Meta(max_length=200)] = ()
    language: Language = "python"
    note: str = ""
    unavailable: str | None = None


class Request(Struct):
    """A question: a series x (and y), or a count r or a level p with the categories' sizes."""

    id: str
    output: str
    x: list[int | float] | UnsetType = UNSET
    y: list[int | float] | UnsetType = UNSET
    r: int | UnsetType = UNSET
    p: float | UnsetType = UNSET
    sizes: list[int] | UnsetType = UNSET


class Response(Struct):
    """The request's id, with the program's value (a number, or its printed text) or its error."""

    id: str
    value: float | str | None = None
    error: str | None = None
