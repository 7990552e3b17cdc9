"""exactruns schema"""

import click

from exactruns.cli import options
from exactruns.cli.output import Output
from exactruns.rendering.records import json_text
from exactruns.schemas import DOCUMENTS, schema


@click.command("schema")
@click.argument("name", type=click.Choice(list(DOCUMENTS)))
@options.output("json")
def command(name: str, output: Output) -> None:
    """Print the JSON Schema of a document or a format."""
    output.write(json_text(schema(name)))
