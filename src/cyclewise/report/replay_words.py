"""Say what the replay showed."""

import math

from cyclewise.pipeline import Result
from cyclewise.planning.replaying import POINT, Replay
from cyclewise.report.baselines import BASELINE_WORDS, baseline
from cyclewise.report.sentences import money
from cyclewise.solver.solution import TOLERANCE
from cyclewise.wording import capitalised


def falls_short(replay: Replay) -> bool:
    """Tell whether the replay missed the service that was asked by over a point."""
    return replay.plan.service < replay.promised - POINT


def verdict(result: Result) -> str | None:
    """State the service that the plan would have given, and what became of its saving."""
    if (replay := result.replay) is None:
        return None
    asked = f"your target of {replay.promised * 100:.3g}%"
    beside = f"which falls short of {asked}" if falls_short(replay) else f"against {asked}"
    given = f"{replay.plan.service:.1%} service"
    service = f"Replayed on {stretch(replay)}, the plan would have given {given}, {beside}."
    return " ".join(filter(None, [service, _saving(result, replay)]))


def stretch(replay: Replay) -> str:
    """Say which sales were replayed."""
    if replay.periods.dated:
        return f"your sales from {replay.first} to {replay.last}"
    return f"your last {len(replay.items.lowest_stock)} periods of sales"


def footing(replay: Replay) -> str:
    """Say on what terms the approaches are compared."""
    return "at equal service" if replay.is_matched else "with the same target"


def _saving(result: Result, replay: Replay) -> str | None:
    before = baseline(result)
    if before is None or before.name not in replay.others:
        return None
    other = replay.others[before.name]
    words = BASELINE_WORDS[before.name]
    if replay.is_matched and not math.isclose(other.service, replay.plan.service, abs_tol=POINT / 2):
        return (
            f"With {words}, the nearest service was {other.service:.1%}, so their costs cannot be compared."
        )
    saving = other.cost - replay.plan.cost
    amount = money(result, abs(saving))
    opening = capitalised(footing(replay))
    if abs(saving) <= TOLERANCE * other.cost:
        return f"{opening}, {words} would have cost the same."
    if saving > 0:
        return f"{opening}, it would have saved {amount} a year against {words}."
    if before.saving > 0:
        opening = f"The saving does not survive: {footing(replay)}"
    return f"{opening}, {words} would have cost {amount} a year less."


def point_of_service(result: Result, replay: Replay) -> str | None:
    if not replay.point_cost > 0:
        return None
    return f"Near this level, each point of service costs about {money(result, replay.point_cost)} a year."


def method(result: Result) -> list[str]:
    """Explain the replay's terms and method, for the notes."""
    if result.replay is None:
        return []
    if result.replay.is_matched:
        comparison = (
            "The other approaches have their safety stock raised or lowered until they give the same "
            "service, so that their stock and cost compare fairly."
        )
    else:
        comparison = (
            "Too few cycles ran short to tell the approaches' service apart, so each has the safety stock "
            "that its own cycles need for your service level."
        )
    return [
        "The replay keeps this plan's groups, and follows them day by day through the last part of your "
        "history. Every level in it comes only from the sales before its date.",
        "Service is the share of cycles that ended with nothing backordered, averaged over the items. The "
        "fill rate is the share of all units that were in stock when they were wanted.",
        "The replay renews its levels four times and places no urgent orders. With Order now you renew them "
        "every week, and are told what is urgent.",
        comparison,
    ]
