"""Write down as TypeScript what the buttons ask of Office.js, and check it against Microsoft's types."""

import json
import re
from contextlib import asynccontextmanager

from tests.excel.lite.office import Book, Proxy
from tests.node import run_node

_CHECK = """
import { readFileSync } from "node:fs";
import ts from "typescript";
const path = process.argv[1];
const files = [path, "node_modules/@types/office-js/index.d.ts"];
const program = ts.createProgram(files, { strict: true, noEmit: true, skipLibCheck: true, types: [] });
const lines = readFileSync(path, "utf8").split("\\n");
const faults = ts.getPreEmitDiagnostics(program, program.getSourceFile(path)).map((fault) => {
    const line = fault.file ? lines[fault.file.getLineAndCharacterOfPosition(fault.start).line] : "";
    return line + " " + ts.flattenDiagnosticMessageText(fault.messageText, " ");
});
console.log(JSON.stringify(faults));
"""


def type_errors(statements, folder):
    path = folder / "calls.ts"
    path.write_text("\n".join(["declare const context: Excel.RequestContext;", *sorted(statements)]), "utf-8")
    return run_node("typescript", _CHECK, path)


class RecordedBook(Book):
    """The stand-in, adding a statement to `statements` for each kind of use that is made of it."""

    def __init__(self, data, statements):
        super().__init__(data)
        self._statements = statements

    @asynccontextmanager
    async def officejs(self):
        async with super().officejs() as context:
            yield _Recorder(context, "context", self._statements)


class _Recorder:
    def __init__(self, target, expression, statements):
        vars(self).update(_target=target, _expression=expression, _statements=statements)

    def __getattr__(self, name):
        return self._record(getattr(self._target, name), f"{self._expression}.{name}")

    def __setattr__(self, name, value):
        self._statements.add(f"{self._expression}.{name} = {_literal(value)};")
        setattr(self._target, name, value)

    def __call__(self, *arguments):
        result = self._target(*(each._target if isinstance(each, _Recorder) else each for each in arguments))
        return self._record(result, f"{self._expression}({', '.join(map(_literal, arguments))})")

    def _record(self, result, expression):
        self._statements.add(f"{expression};")
        if isinstance(result, Proxy) or callable(result):
            return _Recorder(result, expression, self._statements)
        if expression.endswith(".items"):
            return [_Recorder(item, f"{expression}[0]", self._statements) for item in result]
        return result


def _literal(value):
    """Write a value, leaving out what no type depends on, so that like statements come out the same."""
    if isinstance(value, _Recorder):
        return value._expression
    if isinstance(value, list):
        return f"[{_literal(value[0])}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name}: {_literal(each)}" for name, each in value.items()) + "}"
    if isinstance(value, str) and not re.fullmatch("[A-Za-z]+", value):  # a word may be one of a fixed few
        return '"text"'
    return "1" if type(value) in (int, float) else json.dumps(value)
