"""Present a plan as tables, sentences and formatted sheets."""

from cyclewise.report.assembly import report_sheets
from cyclewise.report.sentences import headline
from cyclewise.report.weekly_report import adopted_message, ordered_message, ordered_sheet, schedule_sheet

__all__ = [
    "adopted_message",
    "headline",
    "ordered_message",
    "ordered_sheet",
    "report_sheets",
    "schedule_sheet",
]
