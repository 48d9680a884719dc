"""Show on a terminal how a long job is getting on."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread

from cyclewise.planning import progress


def on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


@contextmanager
def progress_bar() -> Iterator[None]:
    """Draw from a thread, so that the clock runs during reading and writing too, which report no share."""
    if not on_terminal():
        yield
        return
    from tqdm import tqdm

    def show(doing: str, share: float) -> None:
        stage = f"{doing} {{percentage:3.0f}}%|{{bar}}|" if share < 1 else "working"
        bar.n = share
        bar.bar_format = f"cyclewise: {stage} {{elapsed}} (Ctrl-C stops)"

    def draw() -> None:
        while not done.wait(0.2):
            bar.update(0)

    done = Event()
    drawing = Thread(target=draw, daemon=True)
    with tqdm(total=1, leave=False, miniters=0, delay=progress.QUIET_SECONDS) as bar, progress.shown_by(show):
        show("", 1)
        drawing.start()
        try:
            yield
        finally:
            done.set()
            drawing.join()
