"""Column names, compared without regard to case, accents, spaces or punctuation."""

import re
import unicodedata
from collections.abc import Callable, Mapping

Recognizer = Callable[[str], str | None]
"""Gives the role of a column from its name in a header, or None."""


def words(name: str) -> list[str]:
    """The words of a name: newCases, "New cases" and NEW_CASES all give ["new", "cases"]."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold())


def key(name: str) -> str:
    return "".join(words(name))


def recognizer(names_by_role: Mapping[str, str]) -> Recognizer:
    """Knows each role by its own name, and by the other names listed with spaces between them."""
    roles = {
        key(name): role for role, names in names_by_role.items() for name in (role, *names.split())
    }
    return lambda name: roles.get(key(name))


def folded(text: str) -> str:
    """Without differences of case, of spacing, or of how a letter is encoded."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def same_text(one: str, other: str) -> bool:
    return folded(one) == folded(other)
