"""The cases. An id spells its input or its seed, so it means the same in every release."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cache, lru_cache
from itertools import combinations_with_replacement, product
from statistics import mean

from exactruns.conformance.cases import Blocks, Case, Numbers, Suite
from exactruns.conformance.construct import Draw, binary, cubes, runs_at, zigzag
from exactruns.distributions.counts import HALF, Counts
from exactruns.distributions.many_categories import category_counts
from exactruns.distributions.updown import UpDown

EVERY_N_UP_TO = 64

# Round numbers where programs switch method, and both sides of each overflow: C(n, n/2) in 64
# bits at 67 and 68 and in doubles at 1030; n! in doubles at 171; n^3 and n^2 in 32 bits at 1291
# and 46341; and the powers of two that size buffers.
LADDER = (
    *(66, 67, 68, 70, 80, 90, 99, 100, 101, 120, 128, 129, 150, 170, 171, 199, 200, 201, 256, 257),
    *(300, 350, 400, 499, 500, 501, 700, 999, 1000, 1001, 1024, 1025, 1029, 1030, 1290, 1291),
    *(2000, 4097, 5000, 10_000, 20_000, 32_769, 46_341, 65_537, 100_000),
)
SHORT_LADDER = (80, 100, 101, 170, 171, 200, 300, 500, 1000, 1030, 2000, 10_000, 100_000)

_SPSS = "31 23 36 43 51 44 12 26 43 75 2 3 15 18 78 24 13 27 86 61 13 7 6 8"
_DESCTOOLS = "13 3 14 14 1 14 3 8 14 17 9 14 13 2 16 1 3 12 13 14"
_LEVELS = (0.001, 0.025, 0.05, 0.5, 0.95, 0.975)
_DEVIATIONS = (-1.0, 2.0, 0.0)

Triple = tuple[tuple[int, ...], int, str]  # sizes, r, flag


def _listed(text: str) -> Blocks:
    return Blocks.of([int(word) for word in text.split()])


def _counts(suite: Suite, sizes: tuple[int, ...]) -> Counts:
    return UpDown(*sizes) if suite.test == "updown" else category_counts(sizes)


def _shapes(suite: Suite, n: int) -> list[tuple[int, ...]]:
    if suite.test == "updown":
        return [(n,)]
    if suite.data == "categorical":
        return [(n // 3, n // 4, n - n // 3 - n // 4)]
    return [(n // 2, n - n // 2), (n - n // 4, n // 4)]


def _triples_at(suite: Suite, n: int) -> Iterator[Triple]:
    flag = "ladder" if n > EVERY_N_UP_TO else "every-n"
    for sizes, deviations in zip(_shapes(suite, n), (_DEVIATIONS, (-2.0, 1.2)), strict=False):
        yield from ((sizes, runs_at(_counts(suite, sizes), z), flag) for z in deviations)
    # Whether 1 - p goes negative there is a matter of rounding, so it is tried at every size.
    yield (sizes := _shapes(suite, n)[0]), _counts(suite, sizes).highest, flag


def _small_triples(suite: Suite) -> Iterator[Triple]:
    groups: dict[str, Iterable[tuple[int, ...]]]
    if suite.test == "updown":
        groups = {"small": [(n,) for n in range(4, 17)], "published": [(21,), (24,), (25,)]}
    elif suite.data == "categorical":
        three = list(combinations_with_replacement((1, 2, 4, 5), 3))[1:]
        groups = {"small": [*three, (2, 2, 2, 2), (3, 1, 4, 2, 3)], "published": [(7, 8, 5)]}
    else:
        groups = {
            "small": product(range(1, 9), repeat=2),
            "published": [(10, 10), (12, 12)],
            "separating": [(3, 13), (3, 14), (16, 8), (2, 20), (20, 5), (4, 28), (7, 42)],
        }
    for flag, shapes in groups.items():
        yield from ((sizes, r, flag) for sizes in shapes for r in _counts(suite, sizes).support)


def _edge_triples(suite: Suite) -> Iterator[Triple]:
    for n in (20, 30, 40, 60, 100, 200, 1000, 10_000):
        runs = _counts(suite, sizes := _shapes(suite, n)[0])
        ends = (runs.lowest, runs.lowest + 1, runs.highest - 1, runs.highest)
        yield from ((sizes, r, "extreme") for r in ends)
        yield from ((sizes, runs_at(runs, z), "far-tail") for z in (-12, -7, -4, 4, 7, 12))
    if suite.test != "updown" and suite.data == "binary":
        for a, b in product((1, 2, 3), (12, 47, 60, 300, 70_000)):
            yield from (((a, b), r, "lopsided") for r in range(2, 2 * a + 2))


def _flags(suite: Suite, sizes: tuple[int, ...], r: int, flag: str) -> tuple[str, ...]:
    runs = _counts(suite, sizes)
    more = {
        "extreme": not runs.lowest < r < runs.highest,
        "near-mean": abs(r - runs.mean) <= HALF,
        "lopsided": len(sizes) > 1 and min(sizes) == 1,
    }
    return tuple(dict.fromkeys([flag, *(name for name, holds in more.items() if holds)]))


def _from_triples(suite: Suite, triples: Iterable[Triple]) -> Iterator[Case]:
    for sizes, r, flag in triples:
        stem, flags = f"{suite.name}/{'+'.join(map(str, sizes))}", _flags(suite, sizes, r, flag)
        runs = _counts(suite, sizes)
        if suite.form == "level":
            levels = _LEVELS if runs.n <= EVERY_N_UP_TO else (0.025, 0.975)
            yield from (Case(f"{stem}/p{p}", (flag,), sizes=sizes, p=p) for p in levels)
        elif suite.form == "point":
            past = {runs.lowest: [r - 1], runs.highest: [r + 1]}.get(r, []) if runs.n < 12 else []
            yield from (Case(f"{stem}/r{s}", flags, sizes=sizes, r=s) for s in [r, *past])
        else:
            built = [
                (start, _series(suite, sizes, r, start)) for start in (runs.n % 2, 1 - runs.n % 2)
            ]
            possible = [(start, series) for start, series in built if series]
            for start, series in possible if flag == "small" else possible[:1]:
                yield Case(f"{stem}/r{r}/s{start}", flags, *series)


def _series(suite: Suite, sizes: tuple[int, ...], r: int, start: int) -> tuple[Blocks, ...]:
    if suite.test == "updown":
        return (zigzag(sizes[0], r, start),)
    labels = binary(sizes[0], sizes[1], r, start)
    if labels is None or suite.test == "runs":
        return (labels,) if labels else ()
    # Two samples whose pooled order has these labels: integers from one start, else decimals.
    draw, pooled = Draw(f"{sizes} {r}"), list(enumerate(labels.values(), -3))
    samples = ([i if start else i * 3 / 4 for i, label in pooled if label == own] for own in (0, 1))
    return tuple(Blocks.of(draw.shuffled(sample)) for sample in samples)


_STYLES: dict[str, tuple[str, Callable[[Draw, int], Numbers]]] = {
    "few": ("ties", lambda d, n: [d.below(5) - 2 for _ in range(n)]),
    "scores": ("ties", lambda d, n: [d.below(4) + d.below(4) + d.below(4) for _ in range(n)]),
    "quarters": ("ties", lambda d, n: [(d.below(9) - 4) / 4 for _ in range(n)]),
    "decimals": ("distinct", lambda d, n: [v / 100 for v in d.shuffled(range(-300, 300))[:n]]),
    "skewed": ("distinct", lambda d, n: [v**3 - 999 for v in d.shuffled(range(1, 2 * n))[:n]]),
    "large": ("scale", lambda d, n: [10**10 + v for v in d.shuffled(range(3 * n))[:n]]),
    "tiny": ("scale", lambda d, n: [v / 10**12 for v in d.shuffled(range(-n, 2 * n))[:n]]),
}


def _is_fair(values: Numbers) -> bool:
    """Every tie rule leaves a test, and no tie hangs on how a float rounds the mean."""
    ordered, centre = sorted(values), mean(values)
    middle = ordered[(len(values) - 1) // 2 : len(values) // 2 + 1]
    inexact = any(Decimal(v) != Decimal(repr(v)) for v in values)
    return (
        len(set(values)) > 3
        and ordered[0] < middle[0] <= middle[-1] < ordered[-1]
        and not (
            inexact and any(abs(v - centre) < 1e-9 * (ordered[-1] - ordered[0]) for v in values)
        )
    )


def _drawn(suite: Suite, n: int) -> Iterator[Case]:
    styles = [style for style, (flag, _) in _STYLES.items() if flag != "scale" or n >= 10]
    styles = styles if n <= 32 else ["scores", "decimals", "quarters"]
    for style, copy in product(styles, range(3 if n <= 10 else 1)):
        flag, make = _STYLES[style]
        draw, name = Draw(f"{style} {n} {copy}"), f"{suite.name}/{n}/{style}{copy}"
        if _is_fair(values := make(draw, n)):
            cut = 1 + draw.below(n - 1)
            parts = [values[:cut], values[cut:]] if suite.test == "two-sample" else [values]
            yield Case(name, (flag,), *map(Blocks.of, parts))


def _labelled(suite: Suite, n: int) -> Iterator[Case]:
    """Category codes that change at random, some sticky and some restless."""
    for k, stay in product((2,) if suite.data == "binary" else (3, 5), (0.1, 0.45, 0.7)):
        draw, codes = Draw(f"{k} {n} {stay}"), [n % k]
        while len(codes) < n:
            codes.append(
                codes[-1] if draw.uniform() < stay else (codes[-1] + 1 + draw.below(k - 1)) % k
            )
        runs = [code for i, code in enumerate(codes) if i == 0 or code != codes[i - 1]]
        enough = all(1 < runs.count(code) < codes.count(code) - 1 for code in set(codes))
        if len(set(codes)) >= min(k, 3) and (enough or suite.test == "runs"):
            yield Case(f"{suite.name}/{n}/k{k}-stay{stay}", ("every-n",), Blocks.of(codes))


def _is_built_from_counts(suite: Suite) -> bool:
    return suite.form != "series" or (suite.test, suite.data) == ("runs", "binary")


def cases_at(suite: Suite, n: int) -> Iterator[Case]:
    """Cases of any one size past the small ones. The search for a first failing n uses these."""
    if _is_built_from_counts(suite):
        yield from _from_triples(suite, _triples_at(suite, n))
        return
    for variant in range(4):
        name = f"{suite.name}/{n}/cubes{variant}"
        series = cubes(n, variant, {"binary": 2, "categorical": 3}.get(suite.data))
        if suite.test == "two-sample":
            cut = n // (2 + variant % 2)
            yield Case(name, ("ladder",), replace(series, last=cut), replace(series, first=cut + 1))
        else:
            yield Case(name, ("ladder",), series)


def _all_cases(suite: Suite) -> Iterator[Case]:
    dense = range(17, EVERY_N_UP_TO + 1)
    if _is_built_from_counts(suite):
        yield from _from_triples(suite, [*_small_triples(suite), *_edge_triples(suite)])
    elif suite.test in ("updown", "two-sample"):
        triples = [t for t in _small_triples(suite) if suite.test == "updown" or max(t[0]) <= 6]
        counted = suite._replace(data="binary")
        yield from _from_triples(
            suite, triples + [t for n in dense for t in _triples_at(counted, n)]
        )
    if _is_built_from_counts(suite):
        yield from (case for n in dense for case in cases_at(suite, n))
    else:
        generate = _drawn if suite.data == "numeric" else _labelled
        yield from (case for n in range(4, EVERY_N_UP_TO + 1) for case in generate(suite, n))
    is_main = (suite.test, suite.data) == ("runs", "binary")
    yield from (case for n in (LADDER if is_main else SHORT_LADDER) for case in cases_at(suite, n))
    yield from _special_cases(suite)


def _special_cases(suite: Suite) -> Iterator[Case]:
    def published(name: str, *series: str) -> Case:
        return Case(f"{suite.name}/{name}", ("published",), *map(_listed, series))

    if suite == ("runs", "binary", "level"):
        for b in (3, 7, 15):
            yield Case(f"{suite.name}/1+{b}/tail", ("boundary",), sizes=(1, b), p=2 / (b + 1))
    elif suite.form != "series":
        return
    elif suite.test == "two-sample":
        yield published("desctools", "35 44 39 50 48 29 60 75 49 66", "17 23 13 24 33 21 18 16 32")
        yield published("desctools-ties", "10 14 17 19 34", "12 13 17 19 22")
    elif suite.data == "numeric":
        yield from (published("spss", _SPSS), published("desctools", _DESCTOOLS))
    elif suite.data == "binary":
        yield published("obrien", "1 1 0 1 0 0 0 0 1 1 1 0 0")
    elif suite.test == "runs":
        yield published("sheskin", "0 0 1 2 2 1 0 0 1 1 2 2 0 2 1 0 0 1 1 1")
        for sizes in ((2, 2, 2), (5, 1, 1), (9, 8, 7)):
            ordered = [(turn, code) for code, size in enumerate(sizes) for turn in range(size)]
            for name, order in (("sorted", ordered), ("cycled", sorted(ordered))):
                codes = Blocks.of([code for _, code in order])
                yield Case(f"{suite.name}/{'+'.join(map(str, sizes))}/{name}", ("extreme",), codes)


SUITES = (
    *(Suite("runs", data, "series") for data in ("binary", "numeric", "categorical")),
    *(Suite(test, "numeric", "series") for test in ("updown", "two-sample")),
    *(Suite("run-length", data, "series") for data in ("binary", "categorical")),
    *(
        Suite(test, data, form)
        for test, data in (("runs", "binary"), ("runs", "categorical"), ("updown", "numeric"))
        for form in ("point", "level")
    ),
)


@cache
def cases(suite: Suite) -> tuple[Case, ...]:
    """In order of size, so that the first failure is the smallest."""
    by_id: dict[str, Case] = {}
    for case in _all_cases(suite):
        by_id.setdefault(case.id, case)
    return tuple(sorted(by_id.values(), key=lambda case: case.n))


@lru_cache(maxsize=2 * len(SUITES))
def cases_up_to(suite: Suite, limit: int) -> tuple[Case, ...]:
    """With cases at the limit itself, or a fault between it and the last rung would escape."""
    within = tuple(case for case in cases(suite) if case.n <= limit)
    if limit <= EVERY_N_UP_TO or within[-1].n == limit:
        return within
    return (*within, *{case.id: case for case in cases_at(suite, limit)}.values())
