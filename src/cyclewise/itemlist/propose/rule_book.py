"""The steps in which fields are proposed, and how one step's rules are run."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from cyclewise.itemlist.headers.candidates import NAMED
from cyclewise.itemlist.headers.field_headers import EXACT
from cyclewise.itemlist.propose import (
    cell_rules,
    cost_rules,
    date_rules,
    demand_rules,
    holding_rules,
    id_rules,
    stock_rules,
)
from cyclewise.itemlist.propose.proposals import (
    RULED_OUT,
    USERS_WORD,
    Evidence,
    Proposal,
    Reason,
    Step,
    proposal,
)
from cyclewise.schema.fields import FIELDS

# The rules of a step may use the columns that earlier steps chose.
_WITH_RULES = (
    id_rules.ID,
    date_rules.DATE,
    demand_rules.DEMAND,
    demand_rules.DEMAND_PER,
    cost_rules.COST,
    cost_rules.COST_PER,
    holding_rules.HOLDING_RATE,
    holding_rules.HOLDING_COST,
    holding_rules.ORDER_COST,
    id_rules.DESCRIPTION,
    cell_rules.PRICE_BREAKS,
    stock_rules.ON_HAND,
    stock_rules.ON_ORDER,
    cell_rules.EXPIRY,
    cell_rules.SHELF_LIFE,
    cell_rules.MOQ,
    cell_rules.CURRENT_CYCLE,
)
_RULED = {field for step in _WITH_RULES for field in step.fields}
STEPS = (*_WITH_RULES, *(Step((field,)) for field in FIELDS if field not in _RULED))

_FOR_EVERY_FIELD = (cell_rules.holds_figures, cell_rules.serves_something)
# A header that is a field's own name is believed over its cells, whose faults are then named row by row.
# These checks apply to it even so.
_FOR_EXACT_HEADERS = (
    cell_rules.serves_something,
    cell_rules.holds_breaks,
    date_rules.is_readable,
    demand_rules.is_for_items,
)
_MOST_CHECKED = 30  # proposals in a step, so that time grows in step with a table's width
# Of two fields of one step, the first wins a tie.
_SECOND_FIELD = Reason(-0.3, "it has to be worked out")


def propose(step: Step, evidence: Evidence) -> list[Proposal]:
    """Return every proposal for a step's fields, best first. Those that were ruled out come last."""
    found = list(_headed(step, evidence))
    if not any(map(evidence.is_users_choice, step.fields)):
        found += [each for finder in step.finders for each in finder(evidence)]
    best: dict[tuple[str, tuple[int, ...]], Proposal] = {}
    for each in sorted(found, key=lambda each: -each.score):
        best.setdefault((each.field, each.source.columns), each)
    checked = [_checked(step, evidence, each) for each in islice(best.values(), _MOST_CHECKED)]
    return sorted(checked, key=lambda each: (-each.score, each.source.columns))


def _headed(step: Step, evidence: Evidence) -> Iterator[Proposal]:
    """Propose the columns that the user named, or else those whose headers name the field."""
    # The stock may also say how many units its value is for.
    taken = {c for field, source in evidence.settled.items() if field != "cost_per" for c in source.columns}
    for field in step.fields:
        for source in evidence.headed(field):
            if source.rank == NAMED:
                yield proposal(field, source, USERS_WORD, "you named it")
            elif field == "id" and evidence.has_lines:
                continue  # in lines, a header such as Id may be the order's, so the id's own rules weigh it
            elif not taken.issuperset(source.columns):
                yield proposal(field, source, source.rank, "its header names the field")


def _checked(step: Step, evidence: Evidence, proposed: Proposal) -> Proposal:
    if proposed.field != step.fields[0] and proposed.score > 1:
        proposed = replace(proposed, reasons=(*proposed.reasons, _SECOND_FIELD))
    if not evidence.table.body.is_filled(proposed.source):
        return replace(proposed, reasons=(*proposed.reasons, Reason(RULED_OUT, "it is empty")))
    for check in () if proposed.is_named else (*_FOR_EVERY_FIELD, *step.checks):
        reason = check(evidence, proposed)
        if reason is None:
            continue
        if reason.points == RULED_OUT and proposed.source.rank >= EXACT and check not in _FOR_EXACT_HEADERS:
            continue
        proposed = replace(proposed, reasons=(*proposed.reasons, reason))
        if reason.points == RULED_OUT:
            break
    return proposed
