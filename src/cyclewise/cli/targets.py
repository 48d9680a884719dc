"""Where results are written. An input changes only if `-o` names it."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from cyclewise.errors import InputError

PLAN_TAG = "plan"
ADOPT_TAG = "adopted"
ORDER_TAG = "orders"
CHECK_TAG = "check"
RECALC_TAG = "calculated"
TAGS = (PLAN_TAG, ADOPT_TAG, ORDER_TAG, CHECK_TAG, RECALC_TAG)


def output_stem(source: Path, tag: str, attempt: int = 0) -> str:
    """Name a source's output: items-plan, or where that is taken items-csv-plan, then items-csv2-plan."""
    if attempt == 0:
        return f"{source.stem}-{tag}"
    return f"{source.stem}-{source.suffix[1:]}{attempt if attempt > 1 else ''}-{tag}"


def targets(
    sources: Sequence[Path],
    output: str | None,
    tag: str,
    suffixes: Sequence[str],
    *,
    batch: bool,
    lookups: Sequence[Path] = (),
) -> dict[Path, Path]:
    """Choose the file to write for each source: `output`, or NAME-tag.xlsx in that folder or beside it.

    None of them is one of the `lookups`, whose contents the result would not hold.
    """
    folder = None if output is None else Path(output)
    if output and folder and not (folder.is_dir() or output.endswith(("/", "\\"))):
        if not batch:
            _check_file(output, sources[0], suffixes, lookups)
            return {sources[0]: Path(output)}
        if folder.suffix:
            raise InputError(f"-o {output} is one file, but there are several inputs. Give -o a folder.")
    if folder:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as fault:
            raise InputError(
                f"The folder {folder} cannot be made ({fault.strerror}). Give -o another."
            ) from None
    usual = {source: _named(source, folder, tag) for source in sources}
    claims = Counter(_identity(path) for path in (*sources, *lookups, *usual.values()))
    chosen = {}
    for source, target in usual.items():
        # items.csv and items.xlsx would share a report, as would two items.csv from different folders.
        attempt = 1
        shared = claims[_identity(target)] > 1
        while shared:
            target = _named(source, folder, tag, attempt)
            shared = _identity(target) in claims
            attempt += 1
        claims[_identity(target)] = 1
        chosen[source] = target
    return chosen


def _check_file(output: str, source: Path, suffixes: Sequence[str], lookups: Sequence[Path]) -> None:
    """Refuse a file of the wrong kind, or one whose contents the result would not hold."""
    target = Path(output)
    if target.suffix.lower() not in suffixes:
        raise InputError(
            f"-o {output} is not a kind of file that can be written. End it in {' or '.join(suffixes)}."
        )
    if is_among(target, [source]):
        if target.suffix.lower() == ".csv":
            raise InputError(
                f"-o {output} would replace your item list with a plan that lacks its other columns. Give"
                " -o another name."
            )
    elif is_among(target, lookups):
        raise InputError(f"-o {output} would replace a file given with --lookup. Give -o another name.")


def is_among(path: Path, others: Sequence[Path]) -> bool:
    """Tell whether a name means the same file as any of the others, even if it is not there yet."""
    return _identity(path) in map(_identity, others)


def _named(source: Path, folder: Path | None, tag: str, attempt: int = 0) -> Path:
    # Orders go in a workbook of their own, which has none of the source's macros.
    suffix = ".xlsm" if source.suffix.lower() == ".xlsm" and tag != ORDER_TAG else ".xlsx"
    return (folder or source.parent) / (output_stem(source, tag, attempt) + suffix)


def _identity(path: Path) -> str:
    # Windows and macOS ignore case in file names.
    return str(path.resolve()).casefold()
