"""The exact reference for runs tests of randomness.

The names below and ``exactruns.testing`` are the public interface. Every other module is private.
"""

from exactruns.conventions.corrections import NormalApproximation
from exactruns.distributions.public import Distribution, Runs, UpDownRuns
from exactruns.errors import InputError, TooLargeError
from exactruns.procedures.run_length import RunLengthResult, run_length_test
from exactruns.procedures.runs import RunsResult, runs_test, updown_test
from exactruns.procedures.two_sample import TwoSampleResult, two_sample_test

__all__ = [
    "Distribution",
    "InputError",
    "NormalApproximation",
    "RunLengthResult",
    "Runs",
    "RunsResult",
    "TooLargeError",
    "TwoSampleResult",
    "UpDownRuns",
    "run_length_test",
    "runs_test",
    "two_sample_test",
    "updown_test",
]
