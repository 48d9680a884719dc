"""Which items go on which order cycle, at the least holding plus ordering cost."""

from importlib import import_module
from typing import TYPE_CHECKING

from cyclewise.errors import InputError

__version__ = "0.3.0"
__all__ = ["InputError", "Partition", "Plan", "partition", "plan"]

# Loaded on first use, so that `cyclewise --help` does not wait for the solvers.
_HOMES = {"plan": "api", "Plan": "planning.plan", "partition": "partitions", "Partition": "partitions"}

if TYPE_CHECKING:
    from cyclewise.api import plan
    from cyclewise.partitions import Partition, partition
    from cyclewise.planning.plan import Plan
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'cyclewise' has no attribute {name!r}")
        return getattr(import_module(f"cyclewise.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
