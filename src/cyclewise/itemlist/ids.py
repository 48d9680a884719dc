"""Reduce ids and labels, so that those which mean the same item compare equal."""


def plain_id(text: str) -> str:
    """Reduce an id or a label so that capitals and spacing do not matter."""
    return " ".join(text.casefold().split())


def match_key(text: str) -> str:
    """Reduce an id for matching. One export may pad a number with zeros where another does not."""
    return (text.lstrip("0") or "0") if text.isdecimal() else plain_id(text)
