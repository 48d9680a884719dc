"""The worksheet functions, as xlwings calls them. Each is also a plain callable on lists of rows.

>>> CYCLE_COST([[1200, 2, 30], [400, 1, 20]], groups=2)  # doctest: +SKIP
"""

from collections.abc import Callable
from inspect import Parameter, Signature
from typing import Any

import xlwings as xw

from cyclewise.excel.converter import Cells, Unread
from cyclewise.excel.event_log import note_failure
from cyclewise.functions.declarations import FUNCTIONS
from cyclewise.sheets.cells import VALUE_ERROR


def _worksheet_function(name: str) -> Callable[..., Any]:
    declared = FUNCTIONS[name]
    # Excel lets a user leave out any later argument; the declaration says if it was needed.
    first, *others = (Parameter(each.name, Parameter.POSITIONAL_OR_KEYWORD) for each in declared.arguments)
    signature = Signature([first, *(each.replace(default=None) for each in others)])

    def function(*args: Any, **keywords: Any) -> Any:
        bound = signature.bind(*args, **keywords)
        bound.apply_defaults()
        if unread := next((each for each in bound.args if isinstance(each, Unread)), None):
            return [[VALUE_ERROR, unread.reason]] if declared.spills else VALUE_ERROR
        return declared(*bound.args, log=note_failure)

    function.__name__ = function.__qualname__ = name
    function.__doc__ = declared.help
    function.__signature__ = signature  # type: ignore[attr-defined]
    for argument in declared.arguments:
        xw.arg(argument.name, Cells, doc=argument.help)(function)
    xw.ret(Cells)(function)
    xw.func(category="cyclewise")(function)
    return function


CYCLE_PLAN = _worksheet_function("CYCLE_PLAN")
CYCLE_GROUP = _worksheet_function("CYCLE_GROUP")
CYCLE_COST = _worksheet_function("CYCLE_COST")
CYCLE_SUMMARY = _worksheet_function("CYCLE_SUMMARY")
CYCLE_CURVE = _worksheet_function("CYCLE_CURVE")
CYCLE_COMPARE = _worksheet_function("CYCLE_COMPARE")
CYCLE_CALENDAR = _worksheet_function("CYCLE_CALENDAR")
CYCLE_CHECK = _worksheet_function("CYCLE_CHECK")
CYCLE_PARTITION = _worksheet_function("CYCLE_PARTITION")
CYCLE_ITEMS = _worksheet_function("CYCLE_ITEMS")
CYCLE_ORDERS = _worksheet_function("CYCLE_ORDERS")
CYCLE_TRADEOFF = _worksheet_function("CYCLE_TRADEOFF")
CYCLE_REPLAY = _worksheet_function("CYCLE_REPLAY")
