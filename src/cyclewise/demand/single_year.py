"""What about one year of sales can tell of growth and season, with no second year to compare.

A season ends the year where it began, whereas growth and drift leave a step between the two ends.
"""

import numpy as np

from cyclewise.demand.tables import Table, nearness, ratio, single

# The step is measured on this many months at each end.
JOIN_MONTHS = 2
# Sales are held within this factor of their mean before their log is taken.
MOST_CHANGE = 3.0
# Until a second year can check it, at most this share of a season is believed.
MOST_TRUST = 0.9
# A shape must vary this many times as much as noise alone would make it.
NOISE_MARGIN = 2.0
# The squared step over the variance of the shape is 0 for a season. It averages these values where the two
# ends have nothing to do with each other, and where the level wanders at random.
UNRELATED_STEP = 2.0
WANDERING_STEP = 6.0


def growth_within_year(sold: Table, per_year: int) -> float:
    """Return the growth a period in sales whose mean is about 1.

    A Christmas peak at one end leaves a step too, so the step counts as growth only as far as sales also
    rose steadily through the year. That rise is the median of the slopes between all pairs of periods
    (Theil and Sen's estimate).
    """
    logs = np.log(sold.clip(1 / MOST_CHANGE, MOST_CHANGE))
    early, late = np.triu_indices(len(sold), 1)
    rise = np.median((logs[late] - logs[early]) / (late - early))
    step = _step_weights(len(sold), per_year) @ logs
    return float(np.median([0, rise, step / per_year]))


def own_shapes(excess: Table, fitted: Table, per_year: int, reach: float) -> tuple[Table, Table]:
    """Return each item's broad departure from `fitted`, and the share of it to believe as a season.

    Each period's departure is that of its neighbours within `reach`, so that its own noise stays an error.
    A shape is believed if it stands out from the noise, and if its ends meet, as those of the list's do.
    """
    count = len(excess)
    periods = np.arange(count)
    near = nearness(periods[:, None] - periods, reach)
    relative = ratio(excess, fitted.mean(axis=0))
    noise = (np.diff(relative, axis=0) ** 2).mean(axis=0) / 2
    noise_left = float(((near**2).sum(axis=1) / near.sum(axis=1) ** 2).mean())
    swing = (ratio(near @ excess, near @ fitted) ** 2).mean(axis=0)
    clear = ratio((swing - NOISE_MARGIN * noise_left * noise).clip(0), swing)

    weights = _step_weights(count, per_year)
    step = ratio((weights @ relative) ** 2 - noise * (weights @ weights), swing)
    step = step.clip(-UNRELATED_STEP, WANDERING_STEP)
    usual_step = (step @ clear + UNRELATED_STEP / 2) / (clear.sum() + 1)
    meeting = 1 - (step.clip(0) + max(usual_step, 0)) / 2 / UNRELATED_STEP

    np.fill_diagonal(near, 0)
    return ratio(near @ excess, near @ fitted), single(MOST_TRUST * clear * meeting.clip(0))


def _step_weights(count: int, per_year: int) -> Table:
    """Return the weights on the periods that give the step from the history's start to a year later.

    The last months are laid beside the first, as they fall in the year, and fitted by least squares with
    one slope and a step between them.
    """
    span = max(round(JOIN_MONTHS * per_year / 12), 2)
    periods = np.concatenate([np.arange(span), np.arange(count - span, count)])
    years = np.repeat([0, 1], span)
    terms = np.column_stack([years, periods - years * per_year, np.ones(2 * span)])
    return single(np.bincount(periods, np.linalg.pinv(terms)[0], count))
