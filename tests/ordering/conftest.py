"""Orders are followed from the same JSON as plans are checked by."""

from tests.planning.conftest import document  # noqa: F401 (a fixture)
