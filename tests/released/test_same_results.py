"""Every sample gives today what it gave in each release, but for the differences listed in corrections.py.

A failure means that somebody's results would change. Mend the product, unless the release was wrong.
"""

import io
import json
import math
import os
import pickle
import shutil
import subprocess
import sys
import zipfile
from fnmatch import fnmatchcase
from pathlib import Path

import openpyxl
import pytest

from tests.released.corrections import CORRECTIONS
from tests.released.samples import SAMPLES
from tests.tools import ROOT, require

pytestmark = pytest.mark.slow

RELEASES = ("a59e00d", "b41b916", "8c13d7b")
TODAY = "today"
# Sentences may be reworded, and more or less may be said.
PROSE_KEYS = {"warnings", "notes", "note", "reason", "assumed"}
LONGEST_LABEL = 30


def unpack(release, folder):
    archive = shutil.which("git") and subprocess.run(
        ["git", "archive", "--format=zip", release, "src"], cwd=ROOT, capture_output=True, check=False
    )
    require(archive and archive.returncode == 0, "a git clone with its history")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
    return folder / "src"


def job(sample, path):
    """Write the sample's file. Return it with its options and the range that a formula would be given."""
    if isinstance(sample.content, str):
        path.with_suffix(".csv").write_text(sample.content, encoding="utf-8")
        return path.with_suffix(".csv"), sample.options, None
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sample.content.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path.with_suffix(".xlsx"))
    return path.with_suffix(".xlsx"), sample.options, [list(row) for row in book.worksheets[0].values]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """The results by release and sample, from one process for each release."""
    folder = tmp_path_factory.mktemp("releases")
    sources = {release: unpack(release, folder / release) for release in RELEASES} | {TODAY: ROOT / "src"}
    jobs = {name: job(sample, folder / f"sample{at}") for at, (name, sample) in enumerate(SAMPLES.items())}
    (folder / "jobs").write_bytes(pickle.dumps(jobs))
    found = {}
    for release, source in sources.items():
        written = folder / f"{release}.json"
        subprocess.run(
            [sys.executable, Path(__file__).with_name("run_samples.py"), folder / "jobs", written],
            env=os.environ | {"PYTHONPATH": str(source)},
            check=True,
        )
        document = json.loads(written.read_text(encoding="utf-8"))
        assert Path(document["source"]).is_relative_to(source)
        found[release] = document["results"]
    return found


def is_refusal(result):
    if isinstance(result, dict):
        return "error" in result
    first = result[0][0] if isinstance(result, list) else result
    return first in ("#VALUE!", "Cannot plan")


def is_reworded(old, new):
    """Tell whether a cell holds a note, or the place for one, and not a label that a formula looks up."""
    old, new = ("" if cell is None else cell for cell in (old, new))
    if not (isinstance(old, str) and isinstance(new, str)):
        return False
    return old == "" or old.endswith(".") or len(old) > LONGEST_LABEL or new.startswith(f"{old}. ")


def differences(old, new, place):
    """Yield each place at which `new` lacks or changes something in `old`, with what stands there."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new and key != "note":
                yield f"{place}/{key}", "is gone"
            elif key not in PROSE_KEYS:
                yield from differences(value, new[key], f"{place}/{key}")
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield f"{place}/length", f"was {len(old)}, is {len(new)}"
        for at, pair in enumerate(zip(old, new, strict=False)):
            yield from differences(*pair, f"{place}/{at}")
    elif isinstance(old, int | float) and isinstance(new, int | float):
        if not math.isclose(old, new, rel_tol=1e-6, abs_tol=1e-6):
            yield place, f"was {old}, is {new}"
    elif old != new and not (place.startswith("CYCLE_") and is_reworded(old, new)):
        yield place, f"was {old!r}, is {new!r}"


def changes(results, release, sample):
    """Return what has changed in all that the release did not refuse, by place."""
    found = {}
    for way, old in results[release][sample].items():
        new = results[TODAY][sample][way]
        if is_refusal(old):
            continue
        if is_refusal(new):
            found[f"{way}/refused"] = str(new)
        elif way == "CYCLE_CHECK":  # all sentences
            found.update(differences(len(old[0]), len(new[0]), f"{way}/width"))
        else:
            found.update(differences(old, new, way))
    return found


def covers(correction, release, sample, place):
    return (
        release in correction.releases
        and any(fnmatchcase(sample, pattern) for pattern in correction.samples)
        and any(fnmatchcase(place, pattern) for pattern in correction.places)
        and not place.endswith("/refused")
    )


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("sample", SAMPLES)
def test_nothing_changes_but_the_corrections(results, release, sample):
    unlisted = [
        f"{place} {change}"
        for place, change in changes(results, release, sample).items()
        if not any(covers(correction, release, sample, place) for correction in CORRECTIONS)
    ]
    assert not unlisted, "\n".join([f"{len(unlisted)} differences from {release}:", *unlisted[:12]])


@pytest.mark.parametrize("correction", CORRECTIONS, ids=lambda correction: correction.why[:40])
def test_each_correction_is_still_needed(results, correction):
    assert any(
        covers(correction, release, sample, place)
        for release in correction.releases
        for sample in SAMPLES
        for place in changes(results, release, sample)
    )


def test_no_correction_excuses_the_loss_of_an_item(results):
    for release in RELEASES:
        for sample, result in results[release].items():
            planned = results[TODAY][sample]["json"].get("items", [])
            assert len(planned) >= len(result["json"].get("items", [])), f"{sample}, in {release}"


def test_some_release_planned_each_sample(results):
    unplanned = [
        name for name in SAMPLES if all(is_refusal(results[each][name]["json"]) for each in RELEASES)
    ]
    assert unplanned == []


def test_the_comparison_sees_each_kind_of_change_and_allows_additions():
    old = {"cost": 1.0, "id": "A", "gone": 1, "rows": [[1, 2]], "warnings": ["Old words."]}
    new = {"cost": 1.001, "id": "B", "added": 1, "rows": [[1, 2, 3]], "warnings": []}
    assert list(dict(differences(old, new, "json"))) == [
        "json/cost",
        "json/id",
        "json/gone",
        "json/rows/0/length",
    ]
