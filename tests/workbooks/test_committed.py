"""The check of the committed workbooks, tried on fresh ones."""

import shutil

import pytest

from cyclewise import __version__
from cyclewise.files.template_files import TEMPLATES
from tests.built import lite_workbook, template
from tests.workbooks.committed import differences, version_faults

pytestmark = pytest.mark.slow


@pytest.fixture
def folder(tmp_path):
    for path in (*map(template, TEMPLATES), lite_workbook(), lite_workbook().with_name("main.py")):
        shutil.copy(path, tmp_path)
    return tmp_path


def test_a_build_matches_its_own_version_and_no_other(folder):
    assert version_faults(folder, __version__) == []
    assert version_faults(folder, "9.9") == [
        f"they hold version {__version__}, and the source is version 9.9"
    ]


def test_an_edit_of_the_code_is_seen(folder):
    code = (folder / "main.py").read_text(encoding="utf-8")
    (folder / "main.py").write_text(code.replace("ndim=2", "ndim=1"), encoding="utf-8")
    assert version_faults(folder, __version__) == [
        "lite.xlsx and main.py hold different code",
        "main.py has been edited",
    ]
    assert differences(folder, lite_workbook().parent) == ["main.py"]


def test_a_missing_template_is_seen(folder):
    (folder / "joint.xlsx").unlink()
    assert version_faults(folder, __version__) == ["joint.xlsx is missing"]


def test_only_a_release_sees_a_template_that_has_changed(folder):
    shutil.copy(folder / "starter.xlsx", folder / "joint.xlsx")
    assert version_faults(folder, __version__) == []
    assert {name.partition(":")[0] for name in differences(folder, lite_workbook().parent)} == {"joint.xlsx"}
