"""A stand-in for Lite, to be run on Pyodide: it loads main.py and calls what its decorators registered."""

import contextlib
import inspect
import io
import json
import sys
import types
from datetime import date

from js import process

functions, scripts, options = {}, {}, {}


def _func(function):
    for name in inspect.signature(function).parameters:
        given = options[function, name]
        assert given["ndim"] == 2 and given["err_to_str"] and given["doc"] and function.__doc__
    return functions.setdefault(function.__name__.upper(), function)


def _arg(name, **given):
    return lambda function: options.update({(function, name): given}) or function


def _script(name):
    def register(function):
        assert list(function.__annotations__.values()) == [sys.modules["xlwings"].BookAsync], (
            "a Book fetches all"
        )
        return scripts.setdefault(name, function)

    return register


def _processor_seconds():
    usage = process.cpuUsage()
    return (usage.user + usage.system) / 1e6


def _date(cell):
    assert isinstance(cell, date), f"Lite cannot return {cell!r}"
    return {"date": cell.isoformat()[:10]}


async def run(request):
    """Do each job: a function with its arguments, or buttons with a workbook. Return JSON."""
    request = json.loads(request)
    xlwings = sys.modules["xlwings"] = types.ModuleType("xlwings")
    vars(xlwings).update(func=_func, arg=_arg, script=_script, Book=object(), BookAsync=object())
    for _ in range(2):  # Lite runs the file again after each edit
        functions.clear(), scripts.clear()
        exec(compile(request["main"], "main.py", "exec"), {"__name__": "main"})
    exec(request["office"], office := {})
    results, seconds = [], []
    for name, given in request["jobs"]:
        start = _processor_seconds()
        if isinstance(name, str):
            results.append(functions[name](*given))
        else:
            with contextlib.redirect_stdout(io.StringIO()) as said:
                for label in name:
                    await scripts[label](office["Book"](given))
            results.append([given, said.getvalue()])
        seconds.append(_processor_seconds() - start)
    answer = {"results": results, "seconds": seconds, "functions": list(functions), "platform": sys.platform}
    return json.dumps(answer, default=_date, allow_nan=False)
