"""The manual's examples run, and its lists are complete."""

import re
import shlex
from pathlib import Path

import openpyxl
import pytest

from cyclewise.cli import main
from cyclewise.functions.declarations import FUNCTIONS
from cyclewise.schema.fields import FIELDS
from cyclewise.schema.options import OPTIONS

ROOT = Path(__file__).parents[1]
PAGES = {page.name: page for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def text(name):
    return PAGES[name].read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text(name), re.DOTALL | re.MULTILINE)


def pages_with(language):
    return [name for name in PAGES if blocks(name, language)]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", pages_with("python"))
def test_python_examples_hold(name):
    code = "\n".join(blocks(name, "python"))
    assert "assert " in code
    exec(compile(code, name, "exec"), {})


@pytest.mark.slow
@pytest.mark.parametrize("name", pages_with("console"))
def test_commands_print_the_lines_shown(name, capsys):
    for file, content in re.findall(r"^```csv (\S+)\n(.*?)^```", text(name), re.DOTALL | re.MULTILINE):
        Path(file).write_text(content, encoding="utf-8")
    for line in "".join(blocks(name, "console")).splitlines():
        if line.startswith("$ cyclewise "):
            assert main(shlex.split(line)[2:]) == 0
            printed = capsys.readouterr().out
        else:
            assert line in printed


@pytest.mark.parametrize("name", pages_with("excel"))
def test_formulas_calculate_on_the_starter_template(name):
    main(["template", "starter"])
    book = openpyxl.load_workbook("starter.xlsx")
    formulas = "".join(blocks(name, "excel")).splitlines()
    for number, formula in enumerate(formulas):
        book.create_sheet(f"Try {number}")["A1"] = formula
    book.save("starter.xlsx")
    assert main(["recalc", "starter.xlsx"]) == 0
    results = openpyxl.load_workbook("starter-calculated.xlsx", data_only=True)
    assert all(results[f"Try {number}"]["A1"].value for number in range(len(formulas)))


@pytest.mark.parametrize(
    ("name", "declared"), [("options.md", OPTIONS), ("functions.md", FUNCTIONS), ("item-lists.md", FIELDS)]
)
def test_everything_declared_is_documented(name, declared):
    assert [entry for entry in declared if f"`{entry}" not in text(name)] == []


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    links = re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", re.sub(r"(?s)```.*?```", "", text(name)))
    assert [link for link in links if not (PAGES[name].parent / link).exists()] == []
    assert name == "README.md" or f"(docs/{name})" in text("README.md")


@pytest.mark.parametrize("name", PAGES)
def test_links_to_headings_and_pictures_lead_somewhere(name):
    for page, heading in re.findall(r"\]\((?:docs/)?([\w-]+\.md)?#([^)]+)\)", text(name)):
        titles = re.findall(r"^#+ (.*)", text(page or name), re.MULTILINE)
        assert heading in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
    assert all((PAGES[name].parent / path).exists() for path in re.findall(r'src="([^"]+)"', text(name)))


def test_ci_runs_the_readmes_test_command():
    (command,) = (
        line for block in blocks("README.md", "sh") for line in block.splitlines() if "pytest" in line
    )
    assert command in (ROOT / ".ci" / "run").read_text(encoding="utf-8")
