"""Recognise rows that name their period without a date."""

from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.history.timeline import read_moment
from cyclewise.itemlist.locate.body import Body
from cyclewise.schema.durations import Span


def numbered_period(body: Body, dates: Source) -> Span | None:
    """Return the period that each row is for, if the rows name it without a date, as Week 7 or March does."""
    span = read_header(body.header.headers[dates.columns[-1]]).span
    if len(dates.columns) > 1:
        return span if span != Span("month") else None
    return None if any(read_moment(cell, span) for cell in body.sample(dates.columns[0])) else span
