"""Help: one page, written from the declarations of this version, that needs no network and no workbook."""

import tempfile
import webbrowser
from collections.abc import Iterable
from html import escape
from pathlib import Path

from cyclewise import __version__
from cyclewise.excel.live.session import Session
from cyclewise.functions.declarations import FUNCTIONS, WorksheetFunction
from cyclewise.schema.fields import FIELDS
from cyclewise.schema.options import SECTIONS

_STEPS = (
    "Open your item list, or click New from template. It needs a header row, and for each item its demand "
    "and its unit cost or holding cost. A row for each sale will do, with costs on another sheet.",
    "Click Settings. Fill in holding_rate and order_cost unless the list has such columns, and say how many "
    "groups you can run.",
    "Click Group items. Summary has the answer, Plan each item's cycle and quantity, and Calendar the dates.",
    "Click Adopt plan, to keep the cycles and dates on a Schedule sheet.",
    "Each week, paste in fresh stock figures and click Order now. Orders says what to order from whom.",
)
_BUTTONS = {
    "Group items": "Plans the selected table or rows, or the list that it finds. Click again to refresh the "
    "report. To keep a report sheet as it is, rename it.",
    "Adopt plan": "Plans, and keeps the cycles and dates on a Schedule sheet that you may edit. Only "
    "adopting again replaces it.",
    "Order now": "Lists the orders that are due in the next seven days, from your stock and the Schedule.",
    "Insert formulas": "Adds formulas that follow the list and the settings as they change (Windows only).",
    "Settings": "Opens the sheet of options. A blank value means the default.",
    "Check data": (
        "Shows how the list was read, and each problem with its row. On its Columns sheet, you can say "
        "what each column holds."
    ),
    "New from template": "Opens a new workbook with invented items to replace.",
    "Repair formulas": "Mends CYCLE_ formulas that show #NAME? in a workbook from another computer.",
}
_STYLE = (
    "body{font:15px/1.5 system-ui,sans-serif;max-width:58em;margin:2em auto;padding:0 1em}"
    "table{border-collapse:collapse;width:100%}th{width:13em}"
    "th,td{text-align:left;vertical-align:top;padding:.3em 1em .3em 0;border-top:1px solid #ddd}"
)


def show(session: Session) -> str | None:
    session.status("opening help")
    path = Path(tempfile.gettempdir()) / "cyclewise-help.html"
    path.write_text(page(), encoding="utf-8")
    if webbrowser.open(path.as_uri()):
        return None
    return "\n\n".join([*_STEPS, f"No browser would open. The rest of the help is in {path}"])


def page() -> str:
    parts = [
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>cyclewise help</title>'
        f"<style>{_STYLE}</style><h1>cyclewise {__version__}</h1>",
        "<p>Which items go on which order cycle, at the least cost.</p>",
        f"<h2>A first plan</h2><ol>{''.join(f'<li>{escape(step)}</li>' for step in _STEPS)}</ol>",
        f"<h2>Buttons</h2>{_table(_BUTTONS.items())}",
        "<h2>Columns</h2><p>The usual headers are recognised. For any other, click Check data and choose "
        "the field on the Columns sheet.</p>",
        _table((field.name, field.help) for field in FIELDS.values()),
        "<h2>Options</h2>",
        *(
            f"<h3>{escape(section)}</h3>{_table((option.name, option.help) for option in options)}"
            for section, options in SECTIONS.items()
        ),
        "<h2>Worksheet functions (Windows)</h2>",
        *map(_function, FUNCTIONS.values()),
        "<h2>If something fails</h2><p>Double-click Doctor in the cyclewise folder, or run <code>cyclewise "
        "doctor</code>.</p></html>",
    ]
    return "\n".join(parts)


def _function(function: WorksheetFunction) -> str:
    names = ", ".join(f"[{each.name}]" if each.optional else each.name for each in function.arguments)
    return (
        f"<details><summary><b>{function.name}({names})</b><br>{escape(function.help)}</summary>"
        f"{_table((each.name, each.help) for each in function.arguments)}</details><br>"
    )


def _table(rows: Iterable[tuple[str, str]]) -> str:
    cells = "".join(f"<tr><th>{escape(name)}</th><td>{escape(text)}</td></tr>" for name, text in rows)
    return f"<table>{cells}</table>"
