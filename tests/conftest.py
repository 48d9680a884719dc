import gc
import os

import pytest

from cyclewise.solver import claims
from tests.slow_cases import later_cases

# Workers and the programs that tests start inherit these, so that numpy's threads do not fight for cores.
for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
    os.environ.setdefault(variable, "1")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers(config):
    """Run a single file without workers, so that it starts at once and can print. None leaves it to xdist."""
    paths = {argument.partition("::")[0] for argument in config.args}
    if len(paths) == 1 and paths.pop().endswith(".py"):
        return 0
    return None


@pytest.hookimpl(tryfirst=True)  # before -m selects by the marks
def pytest_collection_modifyitems(items):
    for item in later_cases(items):
        item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    """Each click of a button collects garbage. Spare it the search through pytest's own objects."""
    gc.freeze()


@pytest.fixture(autouse=True)
def _a_false_proof_fails_the_test(monkeypatch):
    """For a user, a disproved bound is withdrawn. In any test it is a fault of the search that gave it."""

    def fail(items, policy, solution, cheaper):
        if cheaper is not None:
            pytest.fail(
                f"An allowed plan costs {cheaper}, under the bound of {solution.lower_bound}: {policy}"
            )

    monkeypatch.setattr(claims, "withdrawn", fail)
