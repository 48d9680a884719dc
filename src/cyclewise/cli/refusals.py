"""Show a refusal's questions all at once, with a command that gives the likely answers, or as JSON."""

import os
import shlex
from collections.abc import Sequence
from typing import Any

from cyclewise.errors import InputError, Question

_SAFE_IN_WINDOWS = frozenset("-_./\\:=")
_SPECIAL_IN_QUOTES = frozenset('"%$`!')  # one or other shell of Windows would act on these


def as_document(error: str | None, questions: Sequence[Question]) -> dict[str, Any]:
    """Return what `--json` prints for a refusal."""
    entries = [
        {"field": each.field, "choices": list(each.choices), "option": each.option, "text": each.text}
        for each in questions
    ]
    return {"error": error, "questions": entries}


def as_text(fault: InputError, argv: Sequence[str]) -> str:
    """Return what the terminal shows for a refusal of the command with these arguments."""
    questions = fault.questions
    lines = [fault.itemised()]
    if command := _command(questions, argv):
        lines += ["", "With the likely answers, which you should check, the command is:", f"  {command}"]
        if unanswered := [_flag(each) for each in questions if not each.likely]:
            lines.append(f"It still needs your own answer for {', '.join(dict.fromkeys(unanswered))}.")
    return "\n".join(lines)


def _flag(question: Question) -> str:
    return f"--{question.option.replace('_', '-')}"


def _command(questions: Sequence[Question], argv: Sequence[str]) -> str:
    """Return the command with each likely answer added, or "" if there is none or it cannot be quoted."""
    answers = []
    for question in questions:
        if value := question.likely:
            answers += [f"{_flag(question)}={value}"] if value.startswith("-") else [_flag(question), value]
    words = [_quoted(word) for word in ("cyclewise", *argv, *answers)]
    return " ".join(words) if answers and all(words) else ""


def _quoted(word: str) -> str:
    """Quote a word so that the shell passes it on as it is. Returns "" if that cannot be done."""
    if not word.isprintable():
        return ""
    return quoted_for_windows(word) if os.name == "nt" else shlex.quote(word)


def quoted_for_windows(word: str) -> str:
    """Quote a word for both the Command Prompt and PowerShell. Returns "" if either would act on it."""
    body = word.removesuffix("%")  # as in 25%
    if body and all(letter.isalnum() or letter in _SAFE_IN_WINDOWS for letter in body):
        return word
    return f'"{word}"' if _SPECIAL_IN_QUOTES.isdisjoint(word) and not word.endswith("\\") else ""
