"""The clicks are tested on the same stand-in for Excel as the buttons."""

from tests.excel.buttons.conftest import excel, on_macos, on_windows  # noqa: F401 (fixtures)
