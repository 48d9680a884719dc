"""The house style."""

from cyclewise.sheets.layout import Style

NAVY = "1F3A5F"
BLUE = "5B8DB8"
PALE = "EAF1F8"
GREEN = "2E7D5B"
GREY = "5F6B7A"
RED = "B3402A"
WHITE = "FFFFFF"
ENTRY = "FFF9E5"  # cells that the user fills in

# Number formats
WHOLE = "#,##0"
TENTHS = "#,##0.0"
CENTS = "#,##0.00"
PERCENT = "0.0%"
DATE = "yyyy-mm-dd"

TITLE = Style(bold=True, size=18, colour=NAVY)
HEADING = Style(bold=True, size=12, colour=NAVY)
HEADER = Style(bold=True, colour=WHITE, fill=NAVY, wrap=True, align="left")
NUMBER_HEADER = Style(bold=True, colour=WHITE, fill=NAVY, wrap=True, align="right")
PARAGRAPH = Style(wrap=True, top=True, align="left")
FOOTNOTE = Style(size=9, colour=GREY, wrap=True, top=True, align="left")
