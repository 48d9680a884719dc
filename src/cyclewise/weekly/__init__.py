"""The weekly routine: adopt a plan once, and then order on its dates from each fresh export.

The commands, the ribbon and Lite all run these two jobs.
"""

from cyclewise.weekly.adopting import NOT_KEPT, Adopted, adopt
from cyclewise.weekly.ordering_now import Ordered, order

__all__ = ["NOT_KEPT", "Adopted", "Ordered", "adopt", "order"]
