"""The choices that each program makes, for ``like``."""

from typing import NamedTuple

from exactruns.conventions.corrections import DEFAULT_CORRECTION
from exactruns.conventions.pvalues import DEFAULT_RULE
from exactruns.errors import choose


class Preset(NamedTuple):
    ties: str = "skip"
    rule: str = DEFAULT_RULE
    correction: str = DEFAULT_CORRECTION
    updown_ties: str = "skip"


PRESETS = {
    "spss": Preset("above", "distance", "spss"),
    "ncss": Preset("above", "distance", "ncss", updown_ties="up"),
    "desctools": Preset("below", "distance", "shrink"),
    "randtests": Preset("skip", "doubled", "none"),
    "rsue": Preset("skip", "rsue", "none"),
}


def settle(like: str | None, **given: str | None) -> Preset:
    """The program's choices, or our defaults, overridden by any that were given."""
    preset = Preset() if like is None else PRESETS[choose("like", like, PRESETS)]
    return preset._replace(**{name: value for name, value in given.items() if value is not None})
