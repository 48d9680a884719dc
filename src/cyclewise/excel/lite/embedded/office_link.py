"""Lite's way to Office.js, in which calls are queued and reach Excel together at each `sync`.

Once Excel has refused a call, every later `sync` in that `officejs()` block raises too. So each step has a
block of its own, and finds its sheet afresh by name.
"""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any


class OfficeLink:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self.left_out: list[str] = []  # formatting that Excel refused

    @asynccontextmanager
    async def context(self) -> AsyncIterator[Any]:
        """Give a request context, and send what is still queued at the end."""
        async with self._workbook.officejs() as context:
            yield context
            await context.sync()

    @asynccontextmanager
    async def sheet(self, name: str) -> AsyncIterator[Any]:
        """Give a worksheet to change."""
        async with self.context() as context:
            yield context.workbook.worksheets.getItem(name)

    @asynccontextmanager
    async def cosmetic(self, name: str, what: str) -> AsyncIterator[Any]:
        """Give a worksheet to format, and note a failure for the final message instead of raising it."""
        try:
            async with self.sheet(name) as sheet:
                yield sheet
        except Exception:
            if what not in self.left_out:
                self.left_out.append(what)
