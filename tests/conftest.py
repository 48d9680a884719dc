import pytest

from cyclewise.solver import claims


@pytest.fixture(autouse=True)
def _a_false_proof_fails_the_test(monkeypatch):
    """For a user, a disproved bound is withdrawn. In any test it is a fault of the search that gave it."""

    def fail(items, policy, solution, cheaper):
        if cheaper is not None:
            pytest.fail(
                f"An allowed plan costs {cheaper}, under the bound of {solution.lower_bound}: {policy}"
            )

    monkeypatch.setattr(claims, "withdrawn", fail)
