"""Run one job on many files, across the cores. One bad file does not stop the rest."""

import glob
import os
import re
import stat
import sys
from collections.abc import Callable, Collection, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from cyclewise.cli.progress_bar import on_terminal, progress_bar
from cyclewise.cli.targets import TAGS, output_stem
from cyclewise.errors import InputError, Question

Value = TypeVar("Value")

_OUTPUT_ENDINGS = tuple(f"-{tag}" for tag in TAGS)
_CRASH = "The work on this file stopped without warning. It may be damaged, or too large for the memory."


@dataclass(frozen=True)
class Outcome(Generic[Value]):
    path: Path
    value: Value | None = None  # what the job returned, if there is no error
    error: str | None = None
    input_at_fault: bool = False
    questions: tuple[Question, ...] = ()


def expand(paths: Sequence[Path], suffixes: Collection[str]) -> list[Path]:
    """List once each file that these names, folders and wildcards mean. A suffix is such as ".xlsx"."""
    files: dict[str, Path] = {}
    for path in paths:
        for file in _files_for(Path(path), suffixes):
            files.setdefault(os.path.normcase(os.path.realpath(file)), file)
    return list(files.values())


def find_sources(given: Sequence[Path], suffixes: Sequence[str]) -> tuple[list[Path], bool]:
    """Return the files meant, and whether they are a batch. A folder is one even if it holds one file."""
    files = expand(given, suffixes)
    return files, files != [given[0]]


def run_batch(job: Callable[[Path], Value], paths: Sequence[Path]) -> list[Outcome[Value]]:
    """Return each file's outcome, in order. With several files, the job and its values must pickle."""
    if len(paths) <= 1:
        with progress_bar():
            return [_attempt(job, path) for path in paths]
    # Imported here, so that a run on one file does not wait for them.
    from tqdm import tqdm

    from cyclewise.cli.workers import in_processes

    outcomes = [Outcome[Value](path, error=_CRASH) for path in paths]
    with (
        tqdm(total=len(paths), unit="file", leave=False, disable=not on_terminal()) as bar,
        closing(in_processes(partial(_attempt, job), paths)) as finished,
    ):
        for place, outcome in finished:
            outcomes[place] = outcome or outcomes[place]
            bar.update()
    return outcomes


def print_outcomes(
    outcomes: Sequence[Outcome[Value]], brief: Callable[[Value], str], *, to_stderr: bool = False
) -> int:
    """Print a line for each file, and return the exit status."""
    stream = sys.stderr if to_stderr else sys.stdout
    width = max(len(str(outcome.path)) for outcome in outcomes)
    failed = [outcome for outcome in outcomes if outcome.value is None]
    for outcome in outcomes:
        state = f"FAILED  {outcome.error}" if outcome.value is None else f"done    {brief(outcome.value)}"
        print(f"{outcome.path!s:<{width}}  {state}", file=stream)
    print(f"\n{len(outcomes) - len(failed)} done, {len(failed)} failed.", file=stream)
    if not failed:
        return 0
    return 2 if all(outcome.input_at_fault for outcome in failed) else 1


def _attempt(job: Callable[[Path], Value], path: Path) -> Outcome[Value]:
    try:
        return Outcome(path, job(path))
    except InputError as error:
        return Outcome(path, error=str(error), input_at_fault=True, questions=error.as_questions())
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in a library written in Rust is not an Exception
        return Outcome(path, error=f"{type(error).__name__}: {error}".removesuffix(": "))


def _files_for(path: Path, suffixes: Collection[str]) -> list[Path]:
    if re.search(r"[*?]", str(path)) and not os.path.lexists(path):
        # Windows shells leave wildcards to the program. Brackets are ordinary in a name there.
        pattern = str(path).replace("[", "[[]")
    elif os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises for a name that cannot exist)
        pattern = str(Path(glob.escape(str(path)), "*"))
    else:
        return [path]
    matches = map(Path, glob.glob(pattern, recursive=True))  # noqa: PTH207 (Path.glob takes no full path)
    files = [file for file in matches if file.suffix.lower() in suffixes and _is_users_file(file)]
    if not path.stem.endswith(_OUTPUT_ENDINGS) or pattern.endswith("*"):  # unless they are what is asked for
        outputs = {name for folder in {file.parent for file in files} for name in _outputs(folder, suffixes)}
        files = [file for file in files if file.with_suffix("") not in outputs]
    if not files:
        raise InputError(
            f"There are no {', '.join(sorted(suffixes))} files to use at {path}. Check the name."
        )
    return sorted(files, key=lambda file: (str(file).casefold(), str(file)))


def _outputs(folder: Path, suffixes: Collection[str]) -> list[Path]:
    """List the names, without suffixes, that our output for the files in a folder would have."""
    files = [file for file in folder.glob("*") if file.suffix.lower() in suffixes]
    return [folder / output_stem(file, tag, attempt) for file in files for tag in TAGS for attempt in (0, 1)]


def _is_users_file(file: Path) -> bool:
    """Reject a folder, a hidden file, and the ~$ file that Excel keeps beside an open workbook."""
    try:
        status = file.stat()
    except OSError:
        return True  # the job will say what is wrong with it
    hidden = getattr(status, "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_HIDDEN
    return stat.S_ISREG(status.st_mode) and not hidden and not file.name.startswith(("~$", "."))
