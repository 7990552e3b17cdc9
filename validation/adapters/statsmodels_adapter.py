"""statsmodels. Each output evaluates the very line that a report prints."""

from collections.abc import Iterator

from serving import Message, serve, unavailable

try:
    import statsmodels
    from statsmodels.sandbox.stats import runs
except ImportError as error:
    unavailable(str(error))

SETUP = "from statsmodels.sandbox.stats import runs; "


def outputs() -> Iterator[Message]:
    for name, call, fields in [
        ("runstest_1samp", "runstest_1samp({x})", {}),
        (
            "runstest_1samp uncorrected",
            "runstest_1samp({x}, correction=False)",
            {"expect": "normal/none"},
        ),
        ("runstest_1samp mean", "runstest_1samp({x})", {"data": "numeric", "reference": "mean"}),
        (
            "runstest_1samp median",
            "runstest_1samp({x}, cutoff='median')",
            {"data": "numeric", "reference": "median"},
        ),
        ("runstest_2samp", "runstest_2samp({x}, {y})", {"test": "two-sample"}),
    ]:
        yield {"name": f"{name}, p", "call": f"{SETUP}runs.{call}[1]", **fields}
        yield {"name": f"{name}, z", "call": f"{SETUP}runs.{call}[0]", "quantity": "z", **fields}
    for method, quantity, call in [("pdf", "pmf", "pdf([{r}])[0]"), ("cdf", "cdf", "cdf({r})")]:
        line = f"{SETUP}runs.TotalRunsProb({{a}}, {{b}}).{call}"
        yield {"name": f"TotalRunsProb.{method}", "quantity": quantity, "call": line}


CALLS = {
    output["name"]: output["call"].removeprefix(SETUP).replace("{", "").replace("}", "")
    for output in outputs()
}


def answer(request: Message) -> object:
    inputs = request | dict(zip("ab", request.get("sizes", ()), strict=False))
    return eval(CALLS[request["output"]], {"runs": runs}, inputs)


serve({"name": "statsmodels", "version": statsmodels.__version__, "outputs": [*outputs()]}, answer)
