"""Many files: which ones are meant, and that each is done whatever happens to the others."""

import io
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from cyclewise.cli.batch import expand, run_batch
from cyclewise.errors import InputError
from tests.cli.batch_jobs import as_the_name_says

SUFFIXES = (".xlsx", ".csv")


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "stock [2027]"
    (folder / "old.xlsx").mkdir(parents=True)
    names = "b.csv b-plan.xlsx A.XLSX A-calculated.xlsx A-calculated-plan.xlsx floor-plan.xlsx"
    for name in [*names.split(), "~$A.xlsx", ".c.csv", "d.txt"]:
        (folder / name).touch()
    return folder


def names(paths):
    return [path.name for path in expand(paths, SUFFIXES)]


def test_a_folder_gives_the_users_files_and_not_ours_or_excels(folder):
    assert names([folder]) == ["A.XLSX", "b.csv", "floor-plan.xlsx"]


def test_wildcards_leave_out_our_output_even_if_they_do_not_match_its_source(folder):
    assert names([folder / "?.csv"]) == ["b.csv"]
    assert names([folder / "*-*.xlsx"]) == ["floor-plan.xlsx"]
    assert names([folder / "?-plan.xlsx"]) == ["b-plan.xlsx"]


def test_a_file_named_outright_is_taken_once_even_if_missing(folder):
    given = [folder / "b-plan.xlsx", folder / "none.csv", folder / "old.xlsx" / ".." / "b-plan.xlsx"]
    assert names(given) == ["b-plan.xlsx", "none.csv"]


@pytest.mark.parametrize("name", ["old.xlsx", "z*.csv"])
def test_finding_nothing_is_an_error(folder, name):
    with pytest.raises(InputError, match=r"no \.csv, \.xlsx files"):
        names([folder / name])


def test_bad_files_bugs_and_crashes_do_not_stop_the_rest(capfd):
    paths = [Path(name) for name in ["slow", "bad", "crash", "bug", "crash", "last"]]
    outcomes = run_batch(as_the_name_says, paths)
    assert [outcome.path for outcome in outcomes] == paths
    assert [outcome.value for outcome in outcomes] == ["slow", None, None, None, None, "last"]
    assert [outcome.path.name for outcome in outcomes if outcome.input_at_fault] == ["bad"]
    assert [outcomes[place].error for place in (0, 1, 3)] == [None, "Row 3 is wrong.", "KeyError: 'cost'"]
    assert "stopped without warning" in outcomes[2].error
    assert capfd.readouterr() == ("", "")


def test_one_file_is_done_in_this_process():
    assert run_batch(lambda _: os.getpid(), [Path("one")])[0].value == os.getpid()


@pytest.mark.slow
def test_a_terminal_shows_progress(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", Terminal())
    run_batch(as_the_name_says, [Path("a"), Path("b")])
    assert "0/2" in sys.stderr.getvalue()


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C cannot be sent to one group of processes on Windows")
@pytest.mark.parametrize("send", ["killpg", "kill"])
@pytest.mark.slow
def test_ctrl_c_stops_the_workers_quietly_and_leaves_no_half_file(tmp_path, send):
    script = (
        "import pathlib, signal, sys\n"
        "from cyclewise.cli.batch import run_batch\n"
        "from tests.cli.batch_jobs import write_for_ever\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "try: run_batch(write_for_ever, [pathlib.Path(sys.argv[1], name) for name in 'abc'])\n"
        "except KeyboardInterrupt: sys.exit(130)"
    )
    command, root = [sys.executable, "-c", script, tmp_path], Path(__file__).parents[2]
    with subprocess.Popen(command, cwd=root, stderr=subprocess.PIPE, start_new_session=True) as run:
        while not list(tmp_path.iterdir()) and run.poll() is None:
            time.sleep(0.02)
        getattr(os, send)(run.pid, signal.SIGINT)
        assert (run.stderr.read(), run.wait()) == (b"", 130)
    assert not list(tmp_path.iterdir())
