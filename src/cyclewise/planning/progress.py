"""Tell whoever is waiting what is being worked out, and how far it has come."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import partial
from typing import TypeVar

from cyclewise.solver.work_budget import portion, watching

Step = TypeVar("Step")
Outcome = TypeVar("Outcome")
QUIET_SECONDS = 2.0  # work that ends sooner shows nothing
_show: ContextVar[Callable[[str, float], None] | None] = ContextVar("show", default=None)


@contextmanager
def shown_by(show: Callable[[str, float], None]) -> Iterator[None]:
    """Call `show` often, with what is being done and its share done. An exception from it stops the work."""
    token = _show.set(show)
    try:
        yield
    finally:
        _show.reset(token)


def in_steps(doing: str, work: Callable[[Step], Outcome], steps: Sequence[Step]) -> list[Outcome]:
    """Do each step as an equal part of one stage.

    With no `doing`, or within another stage, they are parts of the step under way.
    """
    show = _show.get()
    outcomes = []
    with ExitStack() as stage:
        if show and doing:
            stage.enter_context(watching(partial(show, doing)))
            stage.callback(_show.reset, _show.set(None))
        for place, step in enumerate(steps):
            with portion(place / len(steps), (place + 1) / len(steps)):
                outcomes.append(work(step))
    return outcomes


def in_one_step(doing: str, work: Callable[[], Outcome]) -> Outcome:
    """Do some work as a whole stage."""
    return in_steps(doing, lambda step: step(), [work])[0]
