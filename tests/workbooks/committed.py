"""Check the committed workbooks: python -m tests.workbooks.committed [--release]

They must hold the present version, which asks for no rebuild after an ordinary edit. With --release they
must also be what a rebuild would write now.
"""

import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from cyclewise import __version__
from cyclewise.excel.lite.main_file import OUR_CODE, checksum
from cyclewise.files.template_files import TEMPLATES
from tests.excel.lite.stored import packed_source, parts, properties
from tests.tools import ROOT
from workbooks.rebuild import rebuild


def version_faults(folder, version):
    """List the ways in which the folder is not one whole, unedited build of this version."""
    wanted = {"lite", *TEMPLATES}
    odd = wanted ^ {path.stem for path in folder.glob("*.xlsx") if "-" not in path.stem}
    if odd:
        return [f"{name}.xlsx is {'missing' if name in wanted else 'no template'}" for name in sorted(odd)]
    code = (folder / "main.py").read_text(encoding="utf-8")
    faults = []
    if properties(folder / "lite.xlsx")["main.py"] != code:
        faults.append("lite.xlsx and main.py hold different code")
    ours = OUR_CODE.search(code)
    if checksum(ours[1].encode()) != ours[2]:
        faults.append("main.py has been edited")
    # The packed source is what runs, whatever the comment above it says.
    built = re.search(r'__version__ = "(.*)"', packed_source(code)["cyclewise/__init__.py"])[1]
    if built != version:
        faults.append(f"they hold version {built}, and the source is version {version}")
    return faults


def differences(one, other):
    """Name the files that differ between two builds, and the part of each that does."""
    old = _content(one)
    new = _content(other)
    return sorted(name for name in old | new if old.get(name) != new.get(name))


def _content(folder):
    content = {}
    for name in ("lite", *TEMPLATES):
        for part, xml in parts(folder / f"{name}.xlsx").items():
            content[f"{name}.xlsx: {part}"] = _comparable(xml.decode())
    # Compared unpacked, so that each file that differs can be named.
    code = (folder / "main.py").read_text(encoding="utf-8")
    before, _, after = code.split('"""')
    content["main.py"] = (before, after.rpartition("checksum")[0])
    return content | {f"main.py: {name}": text for name, text in packed_source(code).items()}


def _comparable(xml):
    """Leave out the code, which is main.py's, and a result's last digits, which depend on the processor."""
    xml = re.sub(r'(name="main.py" value=")[^"]*', r"\1", xml)
    return re.sub(r"(?<=<v>)-?\d+\.\d+(?:e[-+]\d+)?(?=<)", lambda number: f"{float(number[0]):.9g}", xml)


def main(folder, release):
    faults = version_faults(folder, __version__)
    if release and not faults:
        with TemporaryDirectory() as fresh:
            rebuild(Path(fresh))
            faults = [f"{name} is out of date" for name in differences(folder, Path(fresh))]
    if faults:
        sys.exit(f"In workbooks/, {'; '.join(faults)}. Run: python -m workbooks.rebuild")
    print(f"The workbooks are those of version {__version__}.")


if __name__ == "__main__":
    main(ROOT / "workbooks", release="--release" in sys.argv)
