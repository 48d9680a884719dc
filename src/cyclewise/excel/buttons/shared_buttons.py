"""Run on the ribbon a job that it shares with Lite."""

from contextlib import suppress

from cyclewise.excel.clicks.jobs import JOBS
from cyclewise.excel.clicks.sayings import CALCULATED_FIRST
from cyclewise.excel.clicks.settings_cells import naming_cells
from cyclewise.excel.live.live_book import LiveBook, finish
from cyclewise.excel.live.session import Session
from cyclewise.excel.live.status_progress import StoppedError, stoppable


def run(session: Session, label: str) -> str:
    book = LiveBook(session)
    if session.app.calculation == "manual":
        session.status("calculating")
        session.app.calculate()
        session.notes.append(CALCULATED_FIRST)
    with naming_cells(book), suppress(StoppedError), stoppable(session):
        return finish(JOBS[label](book))
    return "Stopped. No sheet was changed."
