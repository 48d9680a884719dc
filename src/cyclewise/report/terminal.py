"""Write the result as a few lines for a terminal."""

import textwrap
from collections.abc import Sequence

from cyclewise.pipeline import Result
from cyclewise.report import plan_tables, replay_words, sentences
from cyclewise.report.order_tables import orders_table
from cyclewise.report.table import Table, shown
from cyclewise.report.weekly_report import adopted_message, ordered_summary
from cyclewise.weekly import Adopted, Ordered

_WIDTH = 110
_MOST_LINES = 10
_MOST_ORDER_LINES = 50
_NAMES_A_COLUMN = " comes from "  # is in each note on which column gave a field


def summary_text(result: Result) -> str:
    table = result.table
    groups = plan_tables.groups_table(result) if table.by is None else plan_tables.suppliers_table(result)
    bad = [f"{table.place(row.row, row.id)}: {row.reason}" for row in table.skipped if row.bad]
    figures = (
        sentences.cost_parts(result),
        sentences.saving(result),
        sentences.one_more_group(result),
        sentences.long_cycles(result),
        *sentences.other_notes(result),
    )
    left_out = sentences.skipped(result)
    headline = (
        sentences.answer(result),
        sentences.proof(result),
        replay_words.verdict(result),
        result.plan.cautions.whole_packs,
        sentences.assumed(result),
        sentences.implied(result),
    )
    guesses = [guess for _, guess in table.assumed]
    warnings = [text for text in result.warnings if text not in guesses]
    paragraphs = [
        _wrapped([*table.notes, sentences.options_used(result)]),
        _wrapped(headline),
        _table_lines(groups),
        _wrapped(figures),
        _wrapped([left_out, *_first(bad)] if left_out else []),
        _warning_lines(warnings),
    ]
    return _as_text(paragraphs)


def adopted_text(adopted: Adopted) -> str:
    return "\n".join([summary_text(adopted.result), "", *_wrapped([adopted_message(adopted)])])


def ordered_text(ordered: Ordered) -> str:
    """Put the orders first, then what to check, and last how the export was read."""
    paragraphs = []
    if ordered.routine.stock is not None:
        paragraphs.append(_wrapped([ordered_summary(ordered)]))
        if len(table := orders_table(ordered.table, ordered.orders)):
            paragraphs.append(_table_lines(table, _MOST_ORDER_LINES))
    paragraphs.append(_warning_lines(ordered.warnings))
    paragraphs.append(_wrapped(ordered.notes))
    reading = [note for note in ordered.table.notes if _NAMES_A_COLUMN not in note]
    paragraphs.append(_wrapped([" ".join([*reading, "The Orders sheet names each column that was read."])]))
    return _as_text(paragraphs)


def _as_text(paragraphs: Sequence[Sequence[str]]) -> str:
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def _warning_lines(warnings: Sequence[str]) -> list[str]:
    return _wrapped(_first([f"Warning: {warning}" for warning in warnings]))


def _first(lines: Sequence[str]) -> list[str]:
    rest = len(lines) - _MOST_LINES
    return [*lines[:_MOST_LINES], f"... and {rest:,} more"] if rest > 0 else list(lines)


def _wrapped(lines: Sequence[str | None]) -> list[str]:
    return [
        textwrap.fill(line, _WIDTH, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False)
        for line in lines
        if line
    ]


def _table_lines(table: Table, most: int = _MOST_LINES) -> list[str]:
    rows = table.first(most, "{count:,} more").rows()
    columns = []
    for series, cells in zip(table.series, zip(*rows, strict=True), strict=True):
        texts = [" ".join(shown(cell, series.number_format).split()) for cell in cells]
        width = max(map(len, texts))
        pad = str.ljust if series.number_format is None else str.rjust
        columns.append([pad(text, width) for text in texts])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
