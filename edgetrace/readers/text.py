"""A file's text, whatever its wrapper, encoding and line ends."""

import codecs
import re
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from edgetrace.readers.unpacking import is_zip, read_bytes
from edgetrace.readers.wording import fault, quoted

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp932", "gb18030", "cp949", "big5", "mac_roman", "cp850"),
]
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,60}")
# What Western text lacks, and other code pages look like when read as if they were Western.
_NOT_WESTERN = re.compile(r"[À-ÿ]{4}|[^\W\d][£¥³¹¼¾¿¯]|[£¥³¹¼¾¯ƒ†‡ˆ‰‹›¤¦¨¬¸][^\W\d]|[ƒ‚„][^ -~]")
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Decoded:
    text: str
    notes: tuple[str, ...] = ()
    """What had to be guessed."""


def read_text(path: Path | str, encoding: str | None = None) -> str:
    """The file's text, unpacked, with "\\n" for every line end and no byte-order mark."""
    return decode(Path(path), read_bytes(Path(path)), encoding).text


def decode(path: Path, data: bytes, encoding: str | None = None) -> Decoded:
    if data.startswith(_OLD_WORKBOOK):
        raise fault(path, None, "this is an .xls or locked workbook. Save it as .xlsx or CSV.")
    if is_zip(data):
        raise fault(path, None, "this is a workbook, where a text file is needed.")
    stated = encoding or _marked_encoding(data)
    try:
        decoded = Decoded(data.decode(stated or "utf-8"))
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        if stated or _has_utf8_letters(data[:start]):
            raise fault(
                path,
                data.count(b"\n", 0, start) + 1,
                f"this is not {stated or 'utf-8'} text throughout. "
                "Save the file as UTF-8, or set `encoding`.",
            ) from None
        decoded = _decode_legacy(path, data)
    return Decoded(_tidy(path, decoded.text), decoded.notes)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each digit and separator.
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _has_utf8_letters(valid_start: bytes) -> bool:
    """A legacy code page may pass for UTF-8 within a word, but hardly for a whole line."""
    return not valid_start.rpartition(b"\n")[0].isascii()


def _decode_legacy(path: Path, data: bytes) -> Decoded:
    """No code page marks itself, so the guess is reported with a word to check it by."""
    words = list(dict.fromkeys(found[0] for found in islice(_FOREIGN_WORD.finditer(data), 5000)))
    for encoding in _likely_code_pages(b" ".join(words)):
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        example = quoted(words[0].decode(encoding, "replace"))
        return Decoded(text, (f"text taken as {encoding}, as in {example} (else set `encoding`)",))
    raise fault(path, None, "this is not text in a known encoding. Save it as UTF-8 CSV.")


def _likely_code_pages(words: bytes) -> list[str]:
    western = words.decode("cp1252", "replace")
    has_foreign_word = re.search(r"(?<!\S)[^\0-\x7f]{3,}(?!\S)", western)
    if "\ufffd" not in western and not has_foreign_word and not _NOT_WESTERN.search(western):
        return ["cp1252"]
    from charset_normalizer import from_bytes

    # The detector ignores the language of very short texts.
    sample = b" ".join([words] * (1 + 200 // len(words)))
    return [match.encoding for match in from_bytes(sample, cp_isolation=_CODE_PAGES)]


def _tidy(path: Path, text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise fault(path, line, "this holds binary data, not text. Save it as UTF-8 text.")
    # Files that were joined end to end keep a mark at each join; DOS ends a file with Ctrl-Z.
    return text.replace("\ufeff", "").removesuffix("\x1a")
