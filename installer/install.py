"""Install or upgrade cyclewise from this download, in a folder of the user's own, then run the doctor.

The scripts at the top of the download find a Python, and run this with the folder to install in.
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

DOWNLOAD = Path(__file__).absolute().parents[1]
WINDOWS = sys.platform == "win32"
# The scripts that stay once the download is deleted: each one's name there, and its source here.
KEPT = (
    {"Doctor.cmd": "installer/doctor.cmd", "Uninstall.cmd": "Uninstall on Windows.cmd"}
    if WINDOWS
    else {"Doctor.command": "installer/doctor.command", "Uninstall.command": "Uninstall on Mac.command"}
)
NO_PACKAGES = (
    "The packages that cyclewise needs could not be installed: see the lines above. Check your internet"
    " connection; at work, ask IT how pip may reach its packages. If the lines say 'No matching distribution'"
    " and you are online, this Python may be too new: install Python 3.13 as well. Then run this again."
)


class Stopped(Exception):
    """A step failed. The message says what to do."""


def install(folder: Path) -> int:
    """Return 0 if all is well, and 1 if cyclewise is installed but the doctor found a problem."""
    if WINDOWS and excel_holds_the_addin():
        raise Stopped("Excel is open. Close every Excel window, and run this again.")
    folder.mkdir(parents=True, exist_ok=True)
    os.chdir(folder)  # where the doctor leaves its report
    environment = folder / "environment"
    python = python_in(environment)
    for name, source in KEPT.items():  # first, so that even half an install can be removed
        # A copy of only the bytes does not bear the system's mark on downloaded files.
        (folder / name).write_bytes((DOWNLOAD / source).read_bytes())
        (folder / name).chmod(0o755)

    say(f"1 of 4: preparing {folder}")
    if not runs(python, "-m", "pip", "--version", quiet=True):  # it is new, or its Python has gone
        make_environment(environment)
    say("2 of 4: downloading and installing packages. This can take a few minutes.")
    require(install_packages(environment) or start_afresh(environment), NO_PACKAGES)
    say("3 of 4: installing the add-in")
    require(
        runs(python, "-m", "cyclewise", "addin", "install"), "Mend what it says above, and run this again."
    )
    say("4 of 4: checking")
    healthy = runs(python, "-m", "cyclewise", "doctor")

    if healthy:
        say("cyclewise is installed. Start Excel, or close and reopen it, and look for the cyclewise tab.")
    else:
        say("cyclewise is installed, but may not work until each PROBLEM above is mended.")
    print(f"You may delete the download. Doctor and Uninstall are in {folder}")
    return 0 if healthy else 1


def python_in(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if WINDOWS else "bin/python")


def make_environment(environment: Path) -> None:
    made = runs(sys.executable, "-m", "venv", "--clear", environment)
    require(made, "Python could not make an environment: see the lines above. Install Python again.")


def install_packages(environment: Path, *extra_options: str) -> bool:
    """pip fetches everything before it replaces anything, so a lost connection spares an earlier install."""
    options = ("--quiet", "--no-input", "--disable-pip-version-check", "--only-binary=:all:", *extra_options)
    # As an address, because pip would read a ; or [1] in the download's path as part of a requirement.
    return runs(python_in(environment), "-m", "pip", "install", *options, DOWNLOAD.as_uri())


def start_afresh(environment: Path) -> bool:
    """Replace an environment of another Python, for which there may be no packages, and install again.

    The old one goes only once a trial has shown that this Python can get them.
    """
    version = sys.version_info[:2]
    if runs(python_in(environment), "-c", f"import sys; sys.exit(sys.version_info[:2] != {version})"):
        return False
    say(f"Trying again with Python {version[0]}.{version[1]}.")
    with TemporaryDirectory(ignore_cleanup_errors=True) as trial:
        make_environment(Path(trial))
        if not install_packages(Path(trial), "--dry-run"):
            return False
    make_environment(environment)
    return install_packages(environment)


def excel_holds_the_addin() -> bool:
    """While Excel has the add-in open, its Python may hold the very files that an upgrade replaces."""
    try:
        Path(os.environ.get("APPDATA", ""), "Microsoft/Excel/XLSTART/cyclewise.xlam").open("r+b").close()
    except OSError as error:
        return isinstance(error, PermissionError) and os.access(error.filename, os.W_OK)
    return False


def runs(python: Path | str, *arguments: Path | str, quiet: bool = False) -> bool:
    """Run a Python, with no shell and away from the user's PYTHONPATH, and tell whether it succeeded."""
    try:
        return subprocess.run([python, "-I", *arguments], capture_output=quiet, check=False).returncode == 0
    except OSError as error:
        if not quiet:
            say(f"{python} does not start: {error}. Ask IT whether programs may run from that folder.")
        return False


def require(succeeded: bool, cure: str) -> None:
    if not succeeded:
        raise Stopped(cure)


def say(text: str) -> None:
    print(f"\n{text}", flush=True)


if __name__ == "__main__":
    try:
        sys.exit(install(Path(sys.argv[1])))
    except (Stopped, OSError) as fault:
        say(f"The install did not finish. {fault}")
        sys.exit(2)
