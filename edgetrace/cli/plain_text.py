"""Output to a stream that lacks some of our characters, as a pipe on Windows does."""

import codecs
import io
import sys
import unicodedata

_HANDLER = "edgetrace.spell_out"
# A question mark in place of a minus sign would change a number.
_SIGNS = {"−": "-", "×": "x", "±": "+/-", "≥": ">=", "≤": "<=", "…": "..."}


def spell_out_what_cannot_be_written() -> None:
    codecs.register_error(_HANDLER, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        letter = name.split()[-1]
        return letter.title() if character.isupper() else letter.lower()
    return _SIGNS.get(character) or character.encode("ascii", "backslashreplace").decode()
