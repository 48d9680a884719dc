"""The commands and their flags."""

import argparse
from pathlib import Path
from typing import Any, NoReturn

from cyclewise import __version__
from cyclewise.schema.fields import FIELDS


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        # The usual usage block would bury the message under thirty flags.
        self.exit(2, f"{self.prog}: {message}. See '{self.prog} --help'.\n")


def build_parser(*, with_options: bool) -> argparse.ArgumentParser:
    """Build the parser. The options of `plan` import numpy, so they are added only when wanted."""
    parser = _Parser(
        prog="cyclewise",
        description="Which items go on which order cycle, at the least holding plus ordering cost.",
        epilog="To try it: cyclewise template example, then cyclewise plan example.xlsx",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"cyclewise {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")

    def command(name: str, help: str, output: str | None = None, **details: Any) -> argparse.ArgumentParser:
        # No abbreviations: a later flag would change what one means.
        added = commands.add_parser(
            name, help=help, description=help[0].upper() + help[1:] + ".", allow_abbrev=False, **details
        )
        if output:
            added.add_argument("-o", "--output", metavar="OUT", help=output)
        return added

    plan = command(
        "plan",
        "group the items in a workbook or CSV file",
        "an .xlsx or .csv file, or a folder (default: NAME-plan.xlsx beside the input)",
        usage="cyclewise plan FILE... [options] [-o OUT] [--orders OUT.csv] [--json]",
        epilog=f"Flags win over a workbook's Settings sheet. Fields for --column: {', '.join(FIELDS)}.",
    )
    adopt = command(
        "adopt",
        "plan, and keep the cycles and dates on a Schedule sheet for 'cyclewise order'",
        "the workbook to write (default: NAME-adopted.xlsx beside the input)",
        usage="cyclewise adopt FILE [options] [-o OUT]",
    )
    adopt.add_argument("file", type=Path, metavar="FILE", help="an item list or a history")
    order = command(
        "order",
        "list what to order now, from a fresh export and an adopted Schedule",
        "an .xlsx or .csv file, or a folder (default: NAME-orders.xlsx beside the input)",
        usage="cyclewise order FILE... [--settings BOOK] [--on DATE] [options] [-o OUT] [--json]",
        epilog="BOOK is the workbook that 'cyclewise adopt' wrote. Without it, FILE must have the Schedule.",
    )
    for each in (plan, order):
        each.add_argument(
            "files", nargs="+", type=Path, metavar="FILE", help="an item list, or a folder of them"
        )
    json_help = {
        plan: "print the plan as JSON, and write a file only with -o",
        adopt: "print the plan as JSON",
        order: "print the orders as JSON, and write a file only with -o",
    }
    for each, text in json_help.items():
        each.add_argument("--json", action="store_true", help=text)
        each.add_argument(
            "--orders",
            type=Path,
            metavar="OUT.csv",
            help="also write the orders as a plain table; needs on_hand",
        )
        each.add_argument(
            "--levels",
            type=Path,
            metavar="OUT.csv",
            help="also write each item's level for a year of its dates",
        )
    check = command(
        "check",
        "show how a file is read, on a Columns sheet where you can correct it",
        "the workbook to write (default: NAME-check.xlsx beside the input)",
        usage="cyclewise check FILE [options] [-o OUT]",
    )
    check.add_argument("file", type=Path, metavar="FILE", help="an item list or a history")
    for each in (plan, adopt, order, check):
        each.add_argument(
            "--lookup",
            action="append",
            type=Path,
            metavar="FILE",
            help="another file to look fields up in, by id",
        )
        each.add_argument(
            "--settings", type=Path, metavar="BOOK", help="use this workbook's Settings, Columns and Schedule"
        )
        if with_options:
            _add_options(each)

    recalc = command(
        "recalc",
        "calculate the CYCLE_ formulas in a workbook, without Excel",
        "a workbook or a folder (default: NAME-calculated.xlsx beside the input)",
    )
    recalc.add_argument("files", nargs="+", type=Path, metavar="BOOK", help="a workbook, or a folder of them")

    template = command("template", "write a workbook to start from", "the file to write (default: NAME.xlsx)")
    template.add_argument("name", nargs="?", metavar="NAME", help="leave it out to list the templates")

    addin = command(
        "addin",
        "install, remove or build the Excel add-in, or embed it in a workbook for xlwings Lite",
        "for build: the .xlam file to write; for embed: the workbook (default: NAME-lite.xlsx)",
    )
    addin.add_argument("action", choices=("install", "uninstall", "build", "embed"))
    addin.add_argument("book", nargs="?", type=Path, metavar="BOOK", help="for embed: the workbook")

    doctor = command("doctor", "find out why the add-in does not work")
    doctor.add_argument("--excel", action="store_true", help="also run every function and button in Excel")
    return parser


def _add_options(parser: argparse.ArgumentParser) -> None:
    from cyclewise.schema.options import SECTIONS

    for title, options in SECTIONS.items():
        section = parser.add_argument_group(title.lower())
        for option in options:
            action = "append" if option.repeatable else "store"
            section.add_argument(
                option.flag, action=action, metavar=option.placeholder, help=option.help.replace("%", "%%")
            )
