"""Each usual cause of failure is found, and comes with its cure."""

import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from cyclewise.cli import main
from cyclewise.excel.addin import install, places
from cyclewise.excel.doctor import Finding, diagnose, installed_files, office, trial
from cyclewise.excel.doctor.bug_report import write_report
from tests.excel.computer import pretend

SECURITY = r"Microsoft\Office\16.0\Excel\Security"


@pytest.fixture
def registry(monkeypatch):
    keys = {r"HKEY_CLASSES_ROOT\Excel.Application\CLSID": {"": "{00024500-0000-0000-C000-000000000046}"}}
    monkeypatch.setattr(office, "registry_values", lambda root, key: keys.get(rf"{root}\{key}", {}))
    return keys


@pytest.fixture
def here(monkeypatch, tmp_path, registry):
    """A sound installation on Windows."""
    monkeypatch.setattr(installed_files, "_START", "pass")
    here = pretend(monkeypatch, tmp_path, "win32")
    install()
    return here


def problems(*, excel=False):
    found = [finding for finding in diagnose(excel=excel) if not finding.ok]
    assert all(finding.cure for finding in found)
    return [f"{finding.title}. {finding.cure}" for finding in found]


def only_problem():
    (problem,) = problems()
    return problem


def test_a_sound_installation_has_no_problem(here):
    assert problems() == []


def test_without_excel_s_platforms_only_asking_for_excel_is_a_problem(monkeypatch):
    monkeypatch.setattr(places, "sys", SimpleNamespace(platform="linux"))
    assert problems() == []
    assert ["no Excel to try" in problem for problem in problems(excel=True)] == [True]


def test_a_missing_or_old_add_in(here):
    here.addin.write_bytes(b"last year's")
    assert "another version" in only_problem()
    here.addin.unlink()
    assert "not installed" in only_problem() and "cyclewise addin install" in only_problem()
    assert "Excel was not tried" in problems(excel=True)[-1]


def test_a_python_that_is_gone_or_is_another_one(here, tmp_path):
    other = tmp_path / "python.exe"
    here.settings.write_text(here.settings.read_text("cp1252").replace(sys.executable, str(other)), "cp1252")
    assert "Python is not there" in only_problem()
    other.touch()
    assert f"but this is {sys.executable}" in only_problem()
    here.settings.unlink()
    assert "names no Python" in problems()[0]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it relies on pywin32 being absent")
def test_a_python_without_pywin32(monkeypatch, tmp_path, registry):
    pretend(monkeypatch, tmp_path, "win32")
    install()
    assert "Couldn't find 'pywin32'" in only_problem()


def test_a_missing_dll(here, tmp_path):
    next(tmp_path.glob("*.dll")).unlink()
    assert "--force-reinstall" in only_problem()


def test_a_second_copy(here):
    (other := here.addin.parents[2] / "AddIns").mkdir()
    (other / "cyclewise.xlam").touch()
    assert "second copy" in only_problem()


def test_the_store_s_python_and_the_store_s_excel(here, registry):
    places.sys.base_prefix = r"C:\Program Files\WindowsApps\Python"
    registry.clear()
    assert "Excel is not installed" in problems()[1]
    (Path.home() / "AppData/Local/Packages/Microsoft.Office.Desktop_8wekyb3d8bbwe").mkdir(parents=True)
    assert ["Microsoft Store" in problem for problem in problems()] == [True, True]


def test_a_trust_center_setting_unless_a_policy_overrides_it(here, registry):
    registry[rf"HKEY_CURRENT_USER\Software\{SECURITY}"] = {"requireaddinsig": 1, "disablealladdins": 0}
    assert "only signed add-ins" in only_problem()
    registry[rf"HKEY_CURRENT_USER\Software\Policies\{SECURITY}"] = {"requireaddinsig": 0}
    assert problems() == []


def test_an_add_in_that_excel_disabled(here, registry):
    key = r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0\Excel\Resiliency\DisabledItems"
    registry[key] = {"1a": b"\x01\0\0\0" + r"c:\other.xlam".encode("utf-16-le")}
    assert problems() == []
    registry[key]["2b"] = b"\x01\0\0\0" + r"c:\xlstart\Cyclewise.xlam".encode("utf-16-le")
    assert "Disabled Items" in only_problem()


def test_on_a_mac_a_missing_script(monkeypatch, tmp_path):
    monkeypatch.setattr(installed_files, "_START", "pass")
    here = pretend(monkeypatch, tmp_path, "darwin")
    (Path.home() / "Applications" / "Microsoft Excel.app").mkdir(parents=True)
    install()
    assert problems() == []
    here.scripts[0].unlink()
    assert "cyclewise.applescript" in only_problem()


DEFENDER = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender"
RULES = r"Windows Defender Exploit Guard\ASR\Rules"
CHILDREN, WIN32 = "d4f940ab-401b-4efc-aadc-ad5f3c50688a", "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"


@pytest.mark.slow
def test_defender_s_rules_from_each_source_with_what_to_ask_for(here, registry):
    registry[rf"{DEFENDER}\{RULES}".replace(r"\Policies", "")] = {CHILDREN: 1}
    assert "child processes" in only_problem() and f"exclude {sys.executable} and" in only_problem()
    registry[rf"{DEFENDER}\Policy Manager"] = {"asrrules": f"{CHILDREN.upper()}=2|{WIN32}=6"}
    assert "Win32 API" in only_problem() and f"exclude {here.addin} from" in only_problem()
    registry[rf"{DEFENDER}\{RULES}"] = {WIN32: "0"}
    assert problems() == []


def test_excel_is_still_tried_under_a_defender_rule(here, registry, monkeypatch):
    registry[rf"{DEFENDER}\{RULES}"] = {WIN32: "1"}
    monkeypatch.setattr(trial, "try_in_excel", lambda _: [Finding(True, "tried")])
    assert diagnose(excel=True)[-1].title == "tried"


def test_the_report_holds_the_findings_the_settings_and_every_log(here, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    here.addin.write_bytes(b"last year's")
    here.settings.with_name("last-run.log").write_text("Accès refusé", "utf-16")
    assert main(["doctor"]) == 1

    report = tmp_path / "cyclewise-doctor.txt"
    assert f"attach {report}" in capsys.readouterr().out
    for part in ("PROBLEM  Missing", "xlwings 0.", "INTERPRETER_WIN", "start doctor", "Accès refusé"):
        assert part in report.read_text("utf-8")


def test_the_report_goes_to_the_temporary_folder_if_it_must(here, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cyclewise-doctor.txt").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(Path.home()))
    assert write_report("ok") == Path.home() / "cyclewise-doctor.txt"
