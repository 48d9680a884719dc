"""The installer, the commands and the add-in's Python, with CPython for Windows under Wine.

The tests share one computer, on which the first release is installed and then upgraded by the installer.
"""

import re
import shutil
from types import SimpleNamespace

import pytest

from cyclewise.excel.addin.building import addin_bytes
from tests.excel.computer import files_in
from tests.helpers import HEADER, ITEMS, save_csv
from tests.installer.download import unzipped
from tests.tools import ROOT
from tests.wine.computer_with_wine import TOOLS, new_computer

pytestmark = pytest.mark.slow

INSTALL = "Install on Windows.cmd"
DOWNLOAD = "cyclewise (1) R&D! 100%; Ł[1]"
# The tests whose outcome can depend on the system: paths, locks, processes, encodings and pywin32.
PLATFORM_TESTS = """
    tests/cli tests/released tests/files/test_atomic.py tests/files/writer/test_csv_out.py
    tests/excel/test_functions.py tests/excel/test_event_log.py tests/excel/doctor
    tests/excel/addin/test_installation.py
"""
EXCEL_KEY = r"HKCR\Excel.Application\CLSID"


@pytest.fixture(scope="module")
def computer(tmp_path_factory):
    with new_computer(tmp_path_factory.mktemp("wine")) as computer:
        computer.addin = computer.home / "AppData/Roaming/Microsoft/Excel/XLSTART/cyclewise.xlam"
        computer.conf = computer.home / ".cyclewise" / "cyclewise.conf"
        computer.folder = computer.home / "AppData/Local/Programs/cyclewise"
        computer.command = computer.folder / "environment/Scripts/cyclewise.exe"
        computer.installed_python = computer.command.with_name("python.exe")
        succeeds(computer.run("reg", "add", EXCEL_KEY, "/ve", "/d", "{00024500}", "/f"))  # for the doctor
        yield computer


def succeeds(run):
    assert run.status == 0, run.output
    return run.output


@pytest.fixture(scope="module")
def upgrade(computer):
    """Install the first release's add-in, upgrade it by a double click, and delete both their folders."""
    first = computer.home / "first release"
    succeeds(computer.run(computer.python, "-m", "venv", "--without-pip", first))
    (first / "Lib/site-packages/first.pth").write_text(computer.path(TOOLS / "first-release"), "utf-8")
    succeeds(computer.run(first / "Scripts/python.exe", "-m", "cyclewise", "addin", "install"))
    assert computer.path(first) in computer.conf.read_text("cp1252")
    old_addin = shutil.copy(computer.addin, computer.drive / "first.xlam")
    computer.conf.write_bytes(computer.conf.read_bytes() + b'"LATER","kept"\r\n')

    download = unzipped(computer.home / DOWNLOAD)
    run = computer.double_click(download / INSTALL)
    shutil.rmtree(first)
    shutil.rmtree(download)
    return SimpleNamespace(output=succeeds(run), old_addin=old_addin)


def test_the_installer_upgrades_the_first_release_and_waits_to_be_read(computer, upgrade):
    assert computer.addin.read_bytes() == addin_bytes() != upgrade.old_addin.read_bytes()
    conf = computer.conf.read_text("cp1252")
    assert computer.path(computer.installed_python) in conf and '"LATER","kept"' in conf
    assert re.search(r"(?s)Python starts as Excel.*cyclewise is installed\..*Press any key", upgrade.output)


def test_without_the_download_the_doctor_reads_defender_s_rules_from_the_registry(computer, upgrade):
    key = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
    succeeds(computer.run("reg", "add", key, "/v", "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "/d", "1", "/f"))
    run = computer.double_click(computer.folder / "Doctor.cmd")
    succeeds(computer.run("reg", "delete", key, "/f"))
    assert run.status == 1 and run.output.count("PROBLEM") == 1, run.output
    assert "creating child processes" in (computer.folder / "cyclewise-doctor.txt").read_text("utf-8")


def test_the_commands(computer, upgrade):
    book = "R&D 100% Болт.xlsx"
    succeeds(computer.run(computer.command, "template", "example", "-o", book))
    assert "Proven optimal" in succeeds(computer.run(computer.command, "plan", book))
    assert "Болт-calculated.xlsx" in succeeds(computer.run(computer.command, "recalc", book))
    assert (computer.home / "R&D 100% Болт-plan.xlsx").is_file()


def test_a_pipe_carries_any_name(computer, upgrade):
    items = save_csv(computer.home / "names.csv", [*ITEMS, ["Болт 螺丝", "lots", 1, 1, 1]])
    run = computer.run(computer.command, "plan", items, "--bad-rows", "stop")
    assert run.status == 2 and "Болт 螺丝" in run.output


def test_a_closed_pipe_gives_no_traceback(computer, upgrade):
    items = save_csv(computer.home / "many.csv", [HEADER, *([f"P{n}", n, 1, 1, 9] for n in range(1, 3000))])
    reader = (
        "import subprocess as s, sys; p = s.Popen(sys.argv[1:], stdout=s.PIPE, stderr=s.PIPE); "
        "p.stdout.read(9); p.stdout.close(); print(p.stderr.read(), p.wait())"
    )
    run = computer.run(computer.python, "-c", reader, computer.command, "plan", items, "--json")
    assert run.output.strip() == "b'' 1"


def run_pytest(computer, *arguments, **variables):
    """Run tests of this checkout on the installed package."""
    command = [computer.installed_python, "-m", "pytest", "-q", "--tb=short", "-p", "no:cacheprovider"]
    command += ["-p", "no:faulthandler"]  # it takes the exceptions that COM handles for crashes
    command += ["-o", "addopts=--import-mode=importlib -ra"]  # the usual ones need xdist, which is not there
    variables |= {"PYTHONPATH": computer.path(TOOLS / "test-packages")}
    output = succeeds(computer.run(*command, *arguments, cwd=ROOT, seconds=600, **variables))
    return int(re.search(r"(\d+) passed", output)[1])


def test_every_function_through_the_real_dll(computer, upgrade):
    old = computer.path(upgrade.old_addin)
    assert run_pytest(computer, "tests/wine/through_the_dll.py", FIRST_RELEASE_ADDIN=old) > 9


def test_the_tests_that_depend_on_the_platform(computer, upgrade):
    assert run_pytest(computer, *PLATFORM_TESTS.split()) > 200


def test_while_excel_holds_the_add_in_neither_script_changes_anything(computer, upgrade, tmp_path):
    before = files_in(computer.conf.parent), computer.addin.read_bytes()
    hold = "import sys, _winapi as w; w.CreateFile(sys.argv[1], w.GENERIC_READ, 1, 0, w.OPEN_EXISTING, 0, 0)"
    with computer.running(hold, computer.addin):  # shared for reading only
        for script in (unzipped(tmp_path) / INSTALL, computer.folder / "Uninstall.cmd"):
            run = computer.double_click(script)
            assert run.status == 2 and "Close every Excel window" in run.output, run.output
    assert (files_in(computer.conf.parent), computer.addin.read_bytes()) == before
    assert computer.command.exists()


def test_running_it_again_upgrades_and_a_lost_connection_spares_the_install(computer, upgrade, tmp_path):
    download = unzipped(tmp_path / "later")
    source = download / "src/cyclewise/cli/flags.py"
    source.write_text(source.read_text("utf-8").replace("cyclewise {__version__}", "later"), "utf-8")

    run = computer.double_click(download / INSTALL, PIP_FIND_LINKS="")
    assert run.status == 2 and "Check your internet" in run.output
    assert succeeds(computer.run(computer.command, "--version")).startswith("cyclewise")
    succeeds(computer.double_click(download / INSTALL))
    assert succeeds(computer.run(computer.command, "--version")).strip() == "later"


def test_without_a_suitable_python_it_says_which_to_get(computer, tmp_path):
    as_arm = computer.python.parent / "Lib" / "sitecustomize.py"
    as_arm.write_text("import sysconfig; sysconfig.get_platform = lambda: 'win-arm64'\n", "ascii")
    run = computer.double_click(unzipped(tmp_path) / INSTALL)
    as_arm.unlink()
    assert run.status == 2 and "it is for ARM" in run.output and "Windows installer (64-bit)" in run.output


def test_run_from_inside_the_zip_it_says_to_unzip(computer, tmp_path):
    shutil.copy(ROOT / INSTALL, tmp_path)
    run = computer.double_click(tmp_path / INSTALL)
    assert run.status == 2 and "Extract All" in run.output


def test_last_of_all_the_uninstaller_removes_everything_of_ours_and_nothing_else(computer, upgrade):
    (theirs := computer.addin.with_name("PERSONAL.XLSB")).touch()
    assert "cyclewise is removed" in succeeds(computer.double_click(computer.folder / "Uninstall.cmd"))
    assert not computer.addin.exists() and not computer.conf.parent.exists()
    assert list(computer.folder.glob("*")) == []  # Wine's launcher is still in the folder, and so keeps it
    assert theirs.exists() and computer.python.exists()
