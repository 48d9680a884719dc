"""The `cyclewise` command. Each command imports its own machinery, so that `--help` is quick."""

import argparse
import atexit
import errno
import gc
import io
import json
import os
import sys
import traceback
from collections.abc import Callable, Sequence

from cyclewise.cli import refusals
from cyclewise.cli.flags import build_parser
from cyclewise.cli.plain_output import plain_output
from cyclewise.errors import InputError
from cyclewise.excel import event_log

# Python looks for garbage after every 700 new objects. A command keeps most of what it makes, from its
# modules to its rows, so that would take a tenth of its time and free next to nothing.
_OBJECTS_PER_COLLECTION = 100_000


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Return 0 when done, 2 when the input or options are at fault, and otherwise 1."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write to a pipe or file in its code page, which cannot spell every item's name.
            chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="replace")
    if argv is None:  # the command has the process to itself
        argv = sys.argv[1:]
        gc.set_threshold(_OBJECTS_PER_COLLECTION)
        atexit.register(gc.freeze)  # or Python would search every module for garbage on its way out
    with plain_output():
        return _run(argv)


def _run(argv: Sequence[str]) -> int:
    parser = build_parser(with_options=not {"plan", "adopt", "order", "check"}.isdisjoint(argv))
    arguments = parser.parse_args(argv)
    if arguments.command is None:
        parser.print_help()
        return 2
    event_log.note_start(arguments.command)
    try:
        status = _command(arguments.command)(arguments)
        sys.stdout.flush()
    except InputError as fault:
        if getattr(arguments, "json", False):
            print(json.dumps(refusals.as_document(str(fault), fault.as_questions())))
        print(f"cyclewise: {refusals.as_text(fault, argv)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("cyclewise: stopped. No file was left half written.", file=sys.stderr)
        return 1
    except Exception as error:
        if _is_closed_pipe(error):
            # The reader, such as `head`, has gone; keep Python from complaining again on exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        event_log.note_failure(arguments.command, error)
        traceback.print_exc()
        print(
            "cyclewise: this is our fault, not your input's. Please report the lines above.", file=sys.stderr
        )
        return 1
    return status


def _is_closed_pipe(error: Exception) -> bool:
    """Windows reports a closed pipe as an invalid argument that names no file."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None and not sys.stdout.isatty()
    return isinstance(error, BrokenPipeError)


def _command(name: str) -> Callable[[argparse.Namespace], int]:
    """Import the function that runs a command. The parser has already refused any other name."""
    if name == "plan":
        from cyclewise.cli.plan_command import run
    elif name == "adopt":
        from cyclewise.cli.adopt_command import run
    elif name == "order":
        from cyclewise.cli.order_command import run
    elif name == "check":
        from cyclewise.cli.check_command import run
    elif name == "recalc":
        from cyclewise.cli.recalc_command import run
    elif name == "template":
        from cyclewise.cli.template_command import run
    elif name == "addin":
        from cyclewise.cli.addin_command import run
    else:
        from cyclewise.cli.doctor_command import run
    return run
