"""The Mac's scripts, run by bash in a scratch home folder.

The environment and pip are real. macOS is stood in for by two lines that the environment's Python runs.
"""

import os
import shutil
import subprocess
import sys

import pytest

from tests.excel.computer import files_in
from tests.installer.download import unzipped
from tests.tools import BUILD, ROOT, require

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere it could find the real Excel")

INSTALL, UNINSTALL = "Install on Mac.command", "Uninstall on Mac.command"
STARTUP = "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel"
WHEELS = BUILD / "wheels"
AS_ON_A_MAC = """\
import sys, types; sys.modules["xlwings._xlmac"] = types.ModuleType("xlwings._xlmac")
import cyclewise.excel.addin.places as p, types; p.sys = types.SimpleNamespace(platform="darwin")
"""


@pytest.fixture
def home(tmp_path):
    """A home folder, whose `bin` is all that is on the path."""
    home = tmp_path / """Zoë "O'Neil" & $on 100%"""
    (home / "bin").mkdir(parents=True)
    for name in ("dirname", "rm", "rmdir"):
        (home / "bin" / name).symlink_to(shutil.which(name))
    return home


def double_click(home, script, *, wheels=WHEELS):
    pip = {
        "PIP_CONFIG_FILE": os.devnull,
        "PIP_NO_INDEX": "1",
        "PIP_COMPILE": "0",
        "PIP_FIND_LINKS": wheels.as_uri(),
    }
    environment = {"HOME": str(home), "PATH": str(home / "bin"), "LC_ALL": "C.UTF-8"} | pip
    options = {"input": "\n", "encoding": "utf-8", "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    run = subprocess.run([script], cwd=home, env=environment, timeout=300, **options)
    assert run.stdout.endswith("Press Return to close. "), run.stdout
    return run.returncode, run.stdout


@pytest.mark.slow
def test_install_upgrade_check_and_uninstall(home):
    require((WHEELS / "ready").exists(), ".ci/installed")
    (home / "bin" / "python3.13").symlink_to(os.path.realpath(sys.executable))
    (home / "Applications" / "Microsoft Excel.app").mkdir(parents=True)
    download, folder = unzipped(home / "a;b cyclewise[1]"), home / "Applications" / "cyclewise"

    status, output = double_click(home, download / INSTALL, wheels=home / "bin")
    assert status == 2 and "Check your internet" in output
    status, output = double_click(home, download / INSTALL)
    assert status == 2 and "3 of 4" in output and "The add-in needs Excel" in output  # as this is Linux

    (packages,) = folder.glob("environment/lib/*/site-packages")
    (packages / "mac.pth").write_text(AS_ON_A_MAC, "ascii")
    addin, conf = home / STARTUP / "cyclewise.xlam", home / ".cyclewise" / "cyclewise.conf"
    for path in (addin, conf):
        path.parent.mkdir(parents=True)
    addin.write_bytes(b"the first release's")
    shutil.copy(ROOT / "tests/released/format1/macos/cyclewise.conf", conf)
    status, output = double_click(home, download / INSTALL)
    assert status == 0 and "cyclewise is installed." in output, output
    assert conf.read_text("utf-8") == f'"INTERPRETER_MAC","{folder}/environment/bin/python"\n'

    shutil.rmtree(download)
    status, output = double_click(home, folder / "Doctor.command")
    assert status == 0 and "installed and up to date" in output, output
    assert double_click(home, folder / "Uninstall.command")[0] == 0
    assert not folder.exists() and not conf.parent.exists() and files_in(home / "Library") == {}


@pytest.mark.slow
def test_an_environment_whose_python_has_no_packages_is_replaced_but_not_while_offline(home):
    require((WHEELS / "ready").exists(), ".ci/installed")
    (home / "bin" / "python3.13").symlink_to(os.path.realpath(sys.executable))
    too_new = home / "Applications/cyclewise/environment/bin/python"
    too_new.parent.mkdir(parents=True)
    too_new.write_text('#!/bin/sh\n[ "$4" = --version ]\n', "ascii")  # it has pip, and fails at all else
    too_new.chmod(0o755)
    download = unzipped(home / "cyclewise")

    _, output = double_click(home, download / INSTALL, wheels=home / "bin")
    assert "Check your internet" in output and too_new.read_bytes().startswith(b"#!/bin/sh")
    _, output = double_click(home, download / INSTALL)
    assert "Trying again with Python" in output and "3 of 4" in output, output
    assert too_new.with_name("cyclewise").exists()


def test_an_unsuitable_python_is_passed_over_with_its_reason(home):
    old = "import runpy, sys; sys.version_info = (3, 9); runpy.run_path(sys.argv[2], run_name='__main__')"
    (python := home / "bin" / "python3.13").write_text(f"#!{sys.executable}\n{old}\n", "utf-8")
    python.chmod(0o755)
    download = unzipped(home / "cyclewise")
    (download / "installer" / "install.py").write_text("print('installing')", "ascii")
    (home / "bin" / "python3.12").symlink_to(sys.executable)
    status, output = double_click(home, download / INSTALL)
    assert status == 0 and "older than 3.11.\ninstalling" in output


def test_without_a_suitable_python_it_says_where_to_get_one(home):
    download = unzipped(home / "cyclewise")
    (download / "installer" / "check_python.py").write_text("raise SystemExit(1)", "ascii")
    status, output = double_click(home, download / INSTALL)
    assert status == 2 and "python.org" in output and not (home / "Applications").exists()


def test_the_uninstaller_needs_no_python_and_keeps_what_is_not_ours(home):
    ours = [home / STARTUP / "cyclewise.xlam", home / ".cyclewise" / "cyclewise.conf"]
    theirs = [home / STARTUP / "xlwings.xlam", home / "Applications" / "cyclewise" / "my plan.xlsx"]
    for path in (*ours, *theirs):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    assert double_click(home, ROOT / UNINSTALL)[0] == 0
    assert [path for path in (*ours, *theirs) if path.exists()] == theirs
