"""Work out what length of time the demand figures are for."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.locate.body import Body
from cyclewise.itemlist.remarks import Remarks
from cyclewise.itemlist.values.figures import Fault
from cyclewise.schema.durations import YEAR, Span, named_span
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import is_blank
from cyclewise.solver.model import Floats, Ints


class DemandPeriod(NamedTuple):
    name: str
    a_year: Floats | float  # how many make a year, for each item row or for all
    faults: dict[int, Fault]


def demand_period(
    body: Body, sources: Mapping[str, Source], positions: Ints, remarks: Remarks
) -> DemandPeriod:
    demand = sources["demand"]
    options = body.header.options
    span = options.demand_per or demand.span
    if "demand_per" in sources:
        if options.demand_per:
            remarks.warnings.append(
                f"{option_name('demand_per')} serves only where the column "
                f"{quoted(sources['demand_per'].header)} is blank."
            )
        return _row_by_row(body, sources["demand_per"], positions, span)
    return DemandPeriod(str(span or YEAR), (span or YEAR).in_a_year(options.days_per_year), {})


def _row_by_row(body: Body, source: Source, positions: Ints, for_blanks: Span | None) -> DemandPeriod:
    column = body.cells(source.columns[0])
    year = body.header.options.days_per_year
    cells = [column[position] for position in positions.tolist()]
    spans = {cell: for_blanks if is_blank(cell) else named_span(cell) for cell in set(cells)}
    counts = {cell: span.in_a_year(year) if span else np.nan for cell, span in spans.items()}
    cure = "Type what its demand is for: day, week, month, quarter or year."
    faults = {
        at: Fault(source.header, f"is {'blank' if is_blank(cell) else quoted(cell)}. {cure}")
        for at, cell in enumerate(cells)
        if spans[cell] is None
    }
    return DemandPeriod(
        f"period in {quoted(source.header)}", np.array([counts[cell] for cell in cells]), faults
    )
