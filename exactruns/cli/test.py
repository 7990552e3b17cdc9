"""exactruns test"""

from collections.abc import Iterator
from pathlib import Path

import click

from exactruns.analysis import details, plots, summary
from exactruns.analysis.records import studies_csv, studies_record
from exactruns.analysis.study import Settings, Study, study
from exactruns.cli import options
from exactruns.cli.output import Output, protect, require_writable, warn, write_file
from exactruns.errors import InputError
from exactruns.reading.columns import Column, read_sheet, typed_sheet
from exactruns.reading.series import read_column
from exactruns.reading.source import ReadOptions
from exactruns.rendering import charts
from exactruns.rendering.document import Block, Document, Heading, Paragraph
from exactruns.rendering.records import json_text


@click.command("test")
@click.argument("file", required=False)
@click.option("--values", help='The series itself, such as "1 0 1 1" or HHTHT.')
@click.option("--column", "columns", multiple=True, help="A column, by name or position.")
@options.settings(of_series=True)
@click.option("--full", is_flag=True, help="Add the summaries, z tests and run lengths.")
@options.conventions
@options.digits
@options.output(*options.DOCUMENT_FORMATS, "csv", "latex")
@click.option("--chart", type=options.FILE, help="Save the charts as .svg, .png or .pdf.")
@options.reading()
def command(
    file: str | None,
    values: str | None,
    columns: tuple[str, ...],
    settings: Settings,
    full: bool,
    conventions: bool,
    digits: int,
    output: Output,
    chart: Path | None,
    reading: ReadOptions,
) -> None:
    """Test a series for randomness.

    FILE is a CSV, TSV or plain list, an Excel or OpenDocument workbook, an SPSS or Stata file,
    or - for standard input.
    """
    if (file is None) == (values is None):
        raise InputError("give either a FILE or --values")
    protect([file], output.path, chart)
    if chart is not None:
        require_writable(chart)
        if chart.suffix[1:].lower() not in charts.FORMATS:
            raise InputError(f"a chart is saved as .svg, .png or .pdf, not as {chart}")
    sheet = typed_sheet(values or "", reading) if file is None else read_sheet(file, reading)
    studies = [_study(column, reading, settings) for column in sheet.choose(columns)]
    warn(sheet.notes)
    if chart is not None:
        write_file(chart, [charts.image(plots.all_charts(studies), chart.suffix[1:].lower())])
    if output.format == "json":
        output.write(json_text(studies_record(studies, conventions)))
    elif output.format == "csv":
        output.write(studies_csv(studies))
    else:
        page = output.format == "html"
        title = f"Analysis of runs: {Path(file).name}" if file else "Analysis of runs"
        output.show(Document(title, _blocks(studies, digits, full or page, conventions or page)))


def _study(column: Column, reading: ReadOptions, settings: Settings) -> Study:
    wants_numbers = settings.kind is None and settings.reference not in (None, "mode")
    values = read_column(column, reading, "numeric" if wants_numbers else settings.kind)
    try:
        return study(column.name, values, settings, column.label)
    except InputError as error:
        raise InputError(f"{column.origin}: {error}") from None


def _blocks(studies: list[Study], digits: int, full: bool, conventions: bool) -> Iterator[Block]:
    for one in studies:
        yield Heading(f"{one.name}: {one.label}" if one.label else one.name)
        yield from summary.summary(one, digits)
        yield plots.runs_chart(one)
        yield from (plots.null_chart(test.title, test.count) for test in one.counted)
        if full:
            yield from details.details(one, digits)
        if conventions:
            yield from details.conventions(one, digits)
    if not (full or conventions):
        yield Paragraph("More: --full, --conventions, or --output report.html for charts.", "aside")
