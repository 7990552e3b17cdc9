"""The ``exactruns`` command. Each subcommand is imported only when it runs."""

import gc
import importlib
import io
import os
import signal
import sys
from typing import NoReturn

import click

from exactruns.errors import InputError
from exactruns.rendering.document import visible

COMMANDS = ("test", "compare", "dist", "table", "audit", "reproduce", "check", "vectors", "schema")

_INTERRUPTED, _PIPE_CLOSED, _TERMINATED = 130, 141, 143


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"exactruns.cli.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> object:
        """Ends every foreseeable failure in one line, and with a status other than a finding's."""
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            ctx.exit(_INTERRUPTED)
        except BrokenPipeError:
            # Otherwise Python complains when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(_PIPE_CLOSED)
        except (InputError, OSError) as error:
            click.echo(f"Error: {visible(str(error))}", err=True)
            ctx.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="exactruns")
def cli() -> None:
    """The exact reference for runs tests of randomness.

    Exit status: 0 done; 1 a check found something; 2 bad usage or input.
    """


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Unwinding removes half-written files and stops programs under test.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(_TERMINATED))
    # A long file makes millions of small lists, which the collector would keep rescanning.
    gc.set_threshold(100_000)
    cli.main(prog_name="exactruns")
