"""Find the columns under a header row that could hold each field."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cyclewise.itemlist.headers.field_headers import LOOSE, RUN, WEAK, break_pairs, read_header
from cyclewise.itemlist.headers.runs import find_runs, span_of
from cyclewise.schema.column_picks import Pick
from cyclewise.schema.durations import Span
from cyclewise.schema.options import Options
from cyclewise.schema.words import key
from cyclewise.sheets.cells import column_number

NAMED = 10  # the rank of a column that the user named
_MEANS_UNITS = {"demand", "unit", "quantity", "sold"}


@dataclass(frozen=True)
class Source:
    """Where a field is read from: one column, or for demand a run of them. Columns count from A = 1."""

    columns: tuple[int, ...]
    header: str
    rank: float
    span: Span | None = None
    maybe_money: bool = False  # "Monthly sales" may be units, or their value
    twice: bool = False  # its months come twice, so it is two runs that the headers do not tell apart


def named_sources(wanted: str, headers: Mapping[int, str], *, by_letter: bool = True) -> list[Source]:
    """Return the columns that the user could mean by a header, a run such as Jan:Dec, or a column letter."""
    exact = " ".join(wanted.split())
    columns = [column for column, text in headers.items() if text == exact]
    columns = columns or [column for column, text in headers.items() if key(text) == key(wanted) != ""]
    if not columns and by_letter and wanted.isascii() and wanted.isupper() and wanted.isalpha():
        columns = [column for column in headers if column == column_number(wanted)]
    if not columns and wanted.count(":") == 1:
        return _named_run(wanted, headers, by_letter)
    return [
        Source((column,), headers[column], NAMED, read_header(headers[column]).span) for column in columns
    ]


def _named_run(wanted: str, headers: Mapping[int, str], by_letter: bool) -> list[Source]:
    ends = [named_sources(end.strip(), headers, by_letter=by_letter) for end in wanted.split(":")]
    if any(len(end) != 1 for end in ends):
        return []
    first, last = sorted(end[0].columns[0] for end in ends)
    between = {column: text for column, text in headers.items() if first <= column <= last}
    # Quarters among the months are their subtotals.
    runs = [set(run.columns) for run in find_runs(between, {})]
    apart = (
        [run for run in runs if not run & {first, last}] if any({first, last} <= run for run in runs) else []
    )
    return [_run_of(sorted(between.keys() - set().union(*apart)), headers)]


def _run_of(columns: Sequence[int], headers: Mapping[int, str], rank: int = NAMED) -> Source:
    title = f"{headers[columns[0]]} to {headers[columns[-1]]}"
    return Source(tuple(columns), title, rank, span_of([headers[column] for column in columns]))


def spans_columns(field: str, count: int) -> bool:
    """Tell whether a field can take this many columns: a run of periods, a year and month, or pairs."""
    return (
        count == 1
        or field in ("demand", "line_cost")
        or (field, count) == ("date", 2)
        or (field, count % 2) == ("price_breaks", 0)
    )


def picked_fields(headers: Mapping[int, str], picks: Sequence[Pick]) -> dict[int, str]:
    """Match the Columns sheet's rows to these columns by header. Equal headers are matched in their order."""
    waiting = defaultdict(list)
    for pick in picks:
        waiting[key(pick.header) or pick.header].append(pick.field)
    matched = {
        c: waiting[name].pop(0) for c, text in headers.items() if waiting.get(name := key(text) or text)
    }
    return {column: field for column, field in matched.items() if field is not None}


def _picked_sources(
    field: str, picked: Mapping[int, str], headers: Mapping[int, str], above: Mapping[int, str]
) -> list[Source]:
    columns = {column for column, each in picked.items() if each == field}
    if len(columns) == 1 or not spans_columns(field, len(columns)):
        return [Source((c,), headers[c], NAMED, read_header(headers[c]).span) for c in sorted(columns)]
    # A later export has months that the sheet does not list yet.
    for run in find_runs({c: text for c, text in headers.items() if picked.get(c, field) == field}, above):
        if len(columns.intersection(run.columns)) > 1:
            columns.update(run.columns)
    return [_run_of(sorted(columns), headers)]


def candidates(
    headers: Mapping[int, str], above: Mapping[int, str], options: Options
) -> dict[str, list[Source]]:
    """Return each field's possible sources, best first. A field that the user named has only those named."""
    chosen = {field: named_sources(wanted, headers) for field, wanted in options.column.items()}
    taken = {column for sources in chosen.values() for source in sources for column in source.columns}
    picked = {c: field for c, field in picked_fields(headers, options.picks).items() if c not in taken}
    for field in set(picked.values()) - {"", *chosen}:
        chosen[field] = _picked_sources(field, picked, headers, above)
        taken.update(column for source in chosen[field] for column in source.columns)
    taken.update(picked)
    free = {column: text for column, text in headers.items() if column not in taken}
    found: dict[str, list[Source]] = defaultdict(list)
    if pairs := break_pairs(free):
        found["price_breaks"].append(_run_of(pairs, headers, RUN))
        found["unit_cost"].append(Source((pairs[1],), headers[pairs[1]], LOOSE))  # if nothing else gives it
        free = {column: text for column, text in free.items() if column not in pairs}
    for run in find_runs(free, above):
        title = f"{headers[run.columns[0]]} to {headers[run.columns[-1]]}"
        rank = RUN if run.says_units else WEAK + 0.5
        if run.span is None:
            rank = LOOSE - 0.5
        found["demand"].append(Source(run.columns, title, rank, run.span, not run.says_units, run.repeats))
        taken.update(run.columns)
    for column, text in free.items():
        header = read_header(text)
        if header.field and column not in taken:
            maybe_money = header.field == "demand" and not header.meanings & _MEANS_UNITS
            found[header.field].append(Source((column,), text, header.rank, header.span, maybe_money))
    ranked = {field: sorted(sources, key=lambda source: -source.rank) for field, sources in found.items()}
    return {field: sources for field, sources in (ranked | chosen).items() if sources}
