"""The built add-in, as other programs read it."""

import json
import os
import re
import subprocess
import sys
import warnings
import zipfile
from pathlib import Path

import pytest
from lxml import etree
from pyopenvba.interpreter._inventory import members_of

from cyclewise.errors import InputError
from cyclewise.excel import buttons
from cyclewise.excel.addin import build, installed_xlwings, sources
from cyclewise.functions.declarations import FUNCTIONS
from cyclewise.templates.workbooks import TEMPLATES
from tests.excel.windows import windows

with warnings.catch_warnings(action="ignore"):  # about its own use of pyparsing
    from oletools.olevba import VBA_Parser


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("Zoë's add-ins") / "cyclewise.xlam"
    build(path)
    return path


@pytest.fixture(scope="module")
def modules(addin):
    """As olevba, which shares no code with the build, reads them."""
    reader = VBA_Parser(str(addin))
    found = {name: code for *_, name, code in reader.extract_macros()}
    reader.close()
    return found


@pytest.fixture(scope="module")
def ribbon(addin):
    with zipfile.ZipFile(addin) as package:
        links = etree.fromstring(package.read("_rels/.rels"))
        (part,) = (link.get("Target") for link in links if link.get("Type").endswith("/ui/extensibility"))
        return etree.fromstring(package.read(part))


def code_of(source):
    """Without its strings and comments."""
    return re.sub(r"\"[^\"\r\n]*\"|'.*|^Attribute .*", "", source, flags=re.MULTILINE)


def run_tool(name, *arguments):
    command = [str(Path(sys.executable).with_name(name)), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False)


@pytest.mark.slow
def test_another_process_in_another_folder_builds_the_same_bytes(addin, tmp_path):
    command = [sys.executable, "-m", "cyclewise", "addin", "build", "-o", "other name.xlam"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert (tmp_path / "other name.xlam").read_bytes() == addin.read_bytes()


def test_it_is_an_add_in_with_well_formed_parts(addin):
    with zipfile.ZipFile(addin) as package:
        assert b"application/vnd.ms-excel.addin.macroEnabled.main+xml" in package.read("[Content_Types].xml")
        for name in package.namelist():
            if name.endswith((".xml", ".rels")):
                etree.fromstring(package.read(name))


def test_every_module_is_there_whole_in_lines_that_vba_accepts(modules):
    written = sources.vba_modules()
    assert set(modules) == set(written)
    for name, source in modules.items():
        assert source.replace("\r\n", "\n").endswith(written[name])
        assert "\n" not in source.replace("\r\n", "") and "{{" not in source
        assert max(map(len, source.split("\r\n"))) < 1024


def test_each_function_has_a_wrapper_with_its_help(modules):
    for name, function in FUNCTIONS.items():
        (parameters,) = re.findall(rf"Public Function {name}\((.*)\)", modules["CyclewiseFunctions.bas"])
        assert re.findall(r"(\w+) As Variant", parameters) == [each.name for each in function.arguments]
        assert f'{name}.VB_Description = "{function.help}"' in modules["CyclewiseFunctions.bas"]


def test_every_ribbon_button_has_its_callback_and_every_callback_its_python(modules, ribbon):
    callbacks = set(
        re.findall(r"Public Sub (\w+)\(control As IRibbonControl\)", modules["CyclewiseRibbon.bas"])
    )
    assert set(ribbon.xpath("//@onAction")) == callbacks
    assert f"Public Sub {ribbon.get('onLoad')}(ribbon As IRibbonUI)" in modules["CyclewiseRibbon.bas"]
    actions = set(re.findall(r'CyclewisePress "(\w+)\(', modules["CyclewiseRibbon.bas"]))
    assert actions == set(buttons.BUTTONS.values()) and len(actions) == len(callbacks)
    assert all(callable(getattr(buttons, name)) for name in actions)


def test_the_ribbon_has_every_button_and_every_template(ribbon):
    assert ribbon.xpath("//*[local-name()='group']/*/@label") == [
        "Group items",
        "Insert formulas",
        "Adopt plan",
        "Order now",
        "Settings",
        "Check data",
        "New from template",
        "Repair formulas",
        "Help",
    ]
    assert ribbon.xpath("//@tag") == list(TEMPLATES)
    assert len(set(ribbon.xpath("//@id"))) == len(ribbon.xpath("//@id"))


@pytest.mark.slow
def test_pyvbaanalysis_finds_nothing(addin):
    run = run_tool("pyvbaanalysis", addin)
    assert run.returncode == 0, run.stdout + run.stderr


@pytest.mark.slow
@pytest.mark.parametrize("system", ["WIN64=True,MAC=False", "WIN64=False,MAC=False", "WIN64=False,MAC=True"])
def test_vbalidator_finds_nothing(modules, tmp_path, system):
    for name, source in modules.items():
        (tmp_path / name).write_text(source, encoding="cp1252", newline="")
    # The linter knows only Windows' VBA library.
    mac_library = "Option Explicit\nFunction AppleScriptTask(script, handler, request)\nEnd Function\n"
    (tmp_path / "MacLibrary.bas").write_text(
        mac_library if "MAC=True" in system else "Option Explicit", "ascii"
    )
    report = tmp_path / "report.json"
    run = run_tool(
        "vbalidator", tmp_path, "--host=excel", f"--define=VBA7=True,{system}", f"--output={report}"
    )
    assert run.returncode == 0, run.stdout + run.stderr
    assert json.loads(report.read_text(encoding="utf-8"))["summary"]["files_scanned"] == len(modules) + 1


def test_no_name_is_declared_twice_or_like_its_procedure_or_a_module(modules):
    """Compile errors that the linters miss."""
    taken = {name.split(".")[0].lower() for name in modules}
    for source in map(code_of, modules.values()):
        for procedure, body in re.findall(
            r"(?:Sub|Function) (\w+)(\(.*?)^End ", source, re.DOTALL | re.MULTILINE
        ):
            names = [
                procedure.lower(),
                *(name.lower() for name in re.findall(r"(\w+)(?:\(\w+ To \w+\))? As ", body)),
            ]
            assert len(set(names)) == len(names) or "PtrSafe" in source, procedure
            assert procedure.lower() not in taken
            taken.add(procedure.lower())


def test_every_member_that_the_macros_name_is_in_excel_s_type_library(modules):
    """The linters pass a misspelt member of a late-bound object."""
    kinds = ("Application", "Workbook", "Worksheet", "Range", "Name", "ProtectedViewWindows")
    excel = set().union(*(members_of(kind, "excel") for kind in kinds))
    others = (
        "Raise Number Description Tag CallUDF SetAttr Module Exec Connect DllName LoadFrom "
        "FileExists OpenTextFile AtEndOfStream ReadLine CreateTextFile WriteLine ExpandEnvironmentStrings"
    )
    used = {name.lower() for source in modules.values() for name in re.findall(r"\.(\w+)", code_of(source))}
    assert used - excel == set(others.lower().split()) - excel


def test_a_formula_can_reach_no_dll_and_no_setting_comes_from_a_workbook(modules):
    assert [name for name, source in modules.items() if "Declare" in code_of(source)] == ["XlwingsDll.cls"]
    assert f'Lib "xlwings64-{installed_xlwings.version()}.dll"' in modules["XlwingsDll.cls"]
    assert "Zoomer Analytics" in modules["XlwingsDll.cls"]
    assert not re.search(r"Sheets|FullName|\bShell\b|CurDir", code_of(modules["xlwings.bas"]))


@pytest.mark.parametrize(
    "gone", ["Optional ByVal mode As Long = 1", "xlwings.serve(", "BOOK_CALLER", "xlwings32-"]
)
def test_the_build_fails_and_writes_nothing_if_xlwings_has_changed(tmp_path, monkeypatch, gone):
    source = installed_xlwings.vba_source().replace(gone, "changed")
    monkeypatch.setattr(installed_xlwings, "vba_source", lambda: source)
    with pytest.raises(InputError, match="cannot be built from xlwings"):
        build(tmp_path / "cyclewise.xlam")
    assert list(tmp_path.iterdir()) == []


def test_the_server_s_command_imports_nothing_from_excel_s_folder(tmp_path):
    for name in ("xlwings", "numpy", "sitecustomize"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('imported from the folder')", encoding="utf-8")
    (flags,) = re.findall(r'""" ((?:-\w )+)-c ""', sources.vba_modules()["xlwings.bas"])
    code = f"import sys; sys.path.insert(0, {str(Path(sources.__file__).parents[3])!r}); "  # this checkout
    code += installed_xlwings.SERVE.split("atexit.unregister")[0] + "print(os.path.samefile('.', sys.prefix))"
    environment = {**os.environ, "PYTHONPATH": "."}
    command = [sys.executable, *flags.split(), "-c", code]
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, check=False)
    assert run.stdout.strip() == b"True", run.stderr


def test_the_server_s_command_serves_without_xlwings_ending_other_excels(monkeypatch):
    happened = []
    monkeypatch.setattr("os.chdir", lambda folder: None)
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    with windows(), monkeypatch.context() as patch:
        patch.setattr("atexit.unregister", lambda handler: happened.append(handler.__name__))
        patch.setattr("xlwings.serve", happened.append)
        exec(installed_xlwings.SERVE, {})
    assert happened == ["cleanup", "$(CLSID)"] and '"' not in installed_xlwings.SERVE
