import json
import re
import shutil
import sys
import zipfile

import pytest

from cyclewise.cli import main
from cyclewise.excel.lite.main_file import OUR_CODE, checksum, main_py
from tests.built import template
from tests.excel.lite.stored import packed_archive, parts, properties
from tests.open_xml import validation_errors

INDEXES = {"[Content_Types].xml", "_rels/.rels", "xl/workbook.xml"}
EXTENSION = "xl/webextensions/webextension1.xml"


@pytest.fixture
def book(tmp_path):
    return shutil.copy(template("example"), tmp_path / "items.xlsx")


def embed_in_place(book):
    return main(["addin", "embed", str(book), "-o", str(book)])


def rewrite(book, change):
    """Change the extension's XML, as Lite or another add-in would."""
    content = parts(book)
    content[EXTENSION] = change(content[EXTENSION].decode()).encode()
    with zipfile.ZipFile(book, "w") as archive:
        for name, data in content.items():
            archive.writestr(name, data)


def store(book, texts):
    quoted = {
        name: json.dumps(text).replace("&", "&amp;").replace('"', "&quot;") for name, text in texts.items()
    }
    xml = "".join(f'<we:property name="{name}" value="{text}"/>' for name, text in quoted.items())
    assert embed_in_place(book) == 0
    rewrite(book, lambda old: re.sub("(?<=<we:properties>).*(?=</we:properties>)", lambda _: xml, old))


def test_only_the_indexes_of_a_workbook_change(book):
    before = parts(book)
    assert main(["addin", "embed", str(book)]) == 0
    after = parts(written := book.with_name("items-lite.xlsx"))
    assert parts(book) == before
    assert {name for name in before if after[name] != before[name]} == INDEXES
    assert b"/office/2011/relationships/webextensiontaskpanes" in after["_rels/.rels"]
    assert properties(written)["main.py"] == main_py()
    assert "numpy" in properties(written)["requirements.txt"].split()
    assert embed_in_place(written) == 0
    assert parts(written) == after


@pytest.mark.slow
def test_another_addins_extension_and_pane_are_kept(book):
    embed_in_place(book)
    rewrite(book, lambda xml: re.sub("(?i)wa200008175", "wa100000001", xml).replace("C1C1E015", "00000000"))
    theirs = parts(book)[EXTENSION]
    assert embed_in_place(book) == 0
    after = parts(book)
    assert after[EXTENSION] == theirs
    assert re.findall(rb'r:id="(\w+)"', after["xl/webextensions/taskpanes.xml"]) == [b"rId1", b"rId2"]
    assert properties(book)["main.py"] == main_py()
    assert validation_errors(book) == []


@pytest.mark.slow
@pytest.mark.parametrize("name", ["main.py", "pasted.py"])
def test_an_earlier_copy_is_upgraded_and_what_surrounds_it_is_kept(book, name):
    found, code = OUR_CODE.search(main_py()), "\r\nold = 1\r\n"
    earlier = found[0].replace(found[1], code).replace(found[2], checksum(code.encode()))
    theirs = {"main.py": "mine = 0", "requirements.txt": "pandas\nnumpy>=2", "pyodideVersion": "314.0.0"}
    store(book, theirs | {name: f"above = 1\n{earlier}\nbelow = 2\n"})
    assert embed_in_place(book) == 0
    assert properties(book).items() >= (theirs | {name: f"above = 1\n{main_py()}below = 2\n"}).items()


@pytest.mark.parametrize(
    "texts",
    [
        lambda: {"main.py": "print(1)"},
        lambda: {"main.py": main_py().replace("import sys", "import sys, mine")},
        lambda: {"files": {"main.py": "import mine\nmine.run()"}},
    ],
)
def test_the_users_own_code_is_never_replaced(book, texts, capsys):
    store(book, texts())
    before = book.read_bytes()
    assert embed_in_place(book) == 2
    assert "workbooks/main.py" in capsys.readouterr().err
    assert book.read_bytes() == before


def test_an_empty_editor_is_filled_and_its_requirements_are_kept(book):
    store(book, {"main.py": "\n", "requirements.txt": "xlwings\nnumpy-financial"})
    assert embed_in_place(book) == 0
    assert properties(book)["main.py"] == main_py()
    assert properties(book)["requirements.txt"] == "xlwings\nnumpy-financial\nnumpy\n"


@pytest.mark.parametrize("arguments", [["embed"], ["build", "items.xlsx"], ["embed", "missing.xlsx"]])
def test_a_wrong_command_is_refused(arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["addin", *arguments]) == 2
    assert list(tmp_path.iterdir()) == []


def test_the_code_is_small_and_needs_only_numpy():
    assert len(json.dumps(main_py())) < 600_000, "Office may refuse a setting of over 1 MB"
    with packed_archive(main_py()) as archive:
        assert {entry.date_time for entry in archive.infolist()} == {(1980, 1, 1, 0, 0, 0)}
        modules = {
            name.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
            for name in archive.namelist()
        }
        source = "".join(archive.read(name).decode() for name in archive.namelist())
    imported = set(re.findall(r"(?m)^(?:from|import) ([\w.]+)", source))
    assert imported - modules - {
        name for name in imported if name.partition(".")[0] in sys.stdlib_module_names
    } <= {"numpy", "numpy.typing"}
    assert not [name for name in modules if re.match(r"cyclewise\.(files|cli|excel\.(?!lite|clicks))", name)]
