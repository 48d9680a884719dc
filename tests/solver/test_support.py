"""A cost or limit that is added in one place only is refused by name, never ignored."""

from dataclasses import field, make_dataclass, replace

import numpy as np
import pytest

from cyclewise.errors import InputError
from cyclewise.solver import best_cycles, cost_curve, each_alone, ideal_cost, price, solve
from cyclewise.solver.costs.menu import Menu
from cyclewise.solver.costs.problem import Problem
from cyclewise.solver.coupled.subsets import SubsetSearch
from cyclewise.solver.model import Discount, Policy, Tiers
from cyclewise.solver.searches.bands import in_bands
from cyclewise.solver.searches.base_period import BaseSearch
from cyclewise.solver.searches.base_ranges import BaseRanges
from cyclewise.solver.searches.bounded import BoundedSearch
from cyclewise.solver.searches.cuts import CutSearch
from cyclewise.solver.searches.cycle_path import CyclePath
from cyclewise.solver.searches.every_split import EverySplit
from cyclewise.solver.searches.fixed_menu import MenuSearch
from cyclewise.solver.searches.limited import LimitedSearch
from tests.solver.catalogues import ordinary, with_limits

ITEMS = ordinary(6)
CYCLES = np.array([7.0, 14.0, 28.0])
MENU = Menu.of(CYCLES, 1, 100)
ENTRIES = {
    "solve": solve,
    "cost_curve": lambda items, policy: cost_curve(items, policy, 2),
    "price": lambda items, policy: price(items, policy, np.full(6, 7.0)),
    "best_cycles": lambda items, policy: best_cycles(items, policy, np.arange(6) % 2),
    "each_alone": each_alone,
    "ideal_cost": ideal_cost,
}
SEARCHES = {
    "path over cuts": lambda problem: CutSearch(problem, MENU),
    "the path over cycles": lambda problem: CyclePath(problem, CYCLES),
    "narrowing path": lambda problem: LimitedSearch(problem, MENU),
    "bounded search": lambda problem: BoundedSearch(problem, MENU, False),
    "every split": lambda problem: EverySplit(problem, MENU, False),
    "its own cycle": lambda problem: MenuSearch(problem, MENU)(None),
    "base period": lambda problem: BaseSearch(problem, Policy("multiples")),
    "choice of cycles": lambda problem: SubsetSearch(problem, CYCLES, MenuSearch(problem, MENU)),
}


def with_storage(record, value, default=None):
    """Return the record as it would be if its class had gained the attribute `storage`."""
    added = [("storage", object, field(default=default))]
    kind = make_dataclass("Extended", added, bases=(type(record),), frozen=True, eq=False)
    return kind(**vars(record), storage=value)


@pytest.mark.parametrize("entry", ENTRIES.values(), ids=ENTRIES)
def test_a_new_attribute_of_items_or_policy_is_refused(entry):
    with pytest.raises(InputError, match="plan with storage") as refusal:
        entry(with_storage(ITEMS, np.ones(6)), Policy())
    assert (refusal.value.field, refusal.value.option) == ("storage", None)
    with pytest.raises(InputError, match="plan with storage") as refusal:
        entry(ITEMS, with_storage(Policy(), 5.0, default=0.0))
    assert (refusal.value.field, refusal.value.option) == (None, "storage")


def test_a_new_attribute_left_at_its_default_changes_nothing():
    extended = solve(with_storage(ITEMS, None), with_storage(Policy(), 0.0, default=0.0))
    assert extended.plan.total_cost == solve(ITEMS, Policy()).plan.total_cost


@pytest.mark.parametrize("entry", ENTRIES.values(), ids=ENTRIES)
def test_a_new_attribute_of_problem_is_refused(monkeypatch, entry):
    real = Problem.of
    monkeypatch.setattr(Problem, "of", lambda items, policy: with_storage(real(items, policy), np.ones(6)))
    with pytest.raises(InputError, match="plan with storage"):
        entry(ITEMS, Policy())


@pytest.mark.parametrize("name", SEARCHES)
def test_each_search_refuses_for_itself(name):
    with pytest.raises(InputError, match=f"plan with storage .*{name}"):
        SEARCHES[name](with_storage(Problem.of(ITEMS, Policy()), 5.0))


def test_a_search_refuses_a_known_cost_that_it_does_not_handle():
    problem = Problem.of(ITEMS, Policy())
    with pytest.raises(InputError, match="holding_discount"):
        CyclePath(replace(problem, holding_discount=Discount(Tiers((0, 9), (1, 0.5)))), CYCLES)
    with pytest.raises(InputError, match="shortest"):
        CutSearch(Problem.of(with_limits(ITEMS), Policy()), MENU)


def test_the_shortcuts_stand_aside_for_a_new_attribute():
    problem, listed = Problem.of(ITEMS, Policy()), Policy("list", cycles=(7, 14))
    assert in_bands(problem, listed) and BaseRanges(problem, Policy("multiples"), 2).applies
    problem = with_storage(problem, 5.0)
    assert not in_bands(problem, listed) and not BaseRanges(problem, Policy("multiples"), 2).applies
