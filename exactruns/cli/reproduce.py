"""exactruns reproduce"""

import sys
from pathlib import Path

import click

from exactruns.cli import options
from exactruns.cli.output import Output, progress, protect
from exactruns.errors import InputError, choose
from exactruns.rendering.records import json_stream
from exactruns.reproduction import report
from exactruns.reproduction.compare import reproduce
from exactruns.reproduction.loading import load_fixture, shipped_fixtures


@click.command("reproduce")
@click.argument("names", nargs=-1, metavar="[NAME]...")
@click.option("--fixture", "own", multiple=True, metavar="FILE", help="A fixture of your own.")
@click.option("--list", "listed", is_flag=True, help="List the fixtures that ship with exactruns.")
@options.output(*options.DOCUMENT_FORMATS)
def command(names: tuple[str, ...], own: tuple[str, ...], listed: bool, output: Output) -> None:
    """Recompute published figures, and compare them.

    NAME is a fixture's name, or its start, such as ncss. Without any, all are run.
    """
    shipped = shipped_fixtures()
    if listed:
        for name, path in shipped.items():
            click.echo(f"{name:<20}{load_fixture(str(path)).title}")
        return
    protect(own, output.path)
    chosen: dict[str, None] = {} if names or own else dict.fromkeys(shipped)
    for start in names:
        if start.endswith((".yaml", ".yml")):
            raise InputError(f"to run a fixture of your own, give --fixture {start}")
        matches = [name for name in shipped if name.startswith(start)]
        chosen |= dict.fromkeys(matches or [choose("fixture", start, shipped)])
    files = [(name, str(shipped[name])) for name in chosen] + [(Path(p).stem, p) for p in own]
    results = []
    with progress("Reproducing") as advance:
        for done, (name, file) in enumerate(files):
            advance(done, len(files))
            results.append(reproduce(name, file, load_fixture(file)))
    if output.format == "json":
        figures = report.figure_records(results)
        output.write(json_stream(report.record_head(results), "figures", figures))
    else:
        output.show(report.brief(results) if output.format == "text" else report.full(results))
    sys.exit(1 if any(result.count("unexplained") for result in results) else 0)
