"""A file's text, whatever its wrapper, encoding and line ends."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from string import ascii_letters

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
_FOREIGN_ENDING = re.compile(rb"[\x80-\xff][@-~\x80-\xff]*")
_WORDS_TO_JUDGE_BY = 5000
# What Western text lacks, and other code pages look like when read as if they were Western.
_NOT_WESTERN = re.compile(r"[À-ÿ]{4}|[^\W\d][£¥³¹¼¾¿¯]|[£¥³¹¼¾¯ƒ†‡ˆ‰‹›¤¦¨¬¸][^\W\d]|[ƒ‚„][^ -~]")
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_LARGE_FILE_POINTER = b"version https://git-lfs"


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
    if data.startswith(_LARGE_FILE_POINTER):
        raise fault(path, None, "this is only Git LFS's pointer to the data. Fetch the data.")
    stated = encoding or _marked_encoding(data)
    try:
        decoded = Decoded(data.decode(stated or "utf-8"))
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        if stated or _is_mostly_utf8(data):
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


def _is_mostly_utf8(data: bytes) -> bool:
    """Legacy text passes for UTF-8 only here and there, by chance."""
    text = data.decode("utf-8", "replace")
    non_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return non_ascii >= 2 * text.count("\ufffd")


def _decode_legacy(path: Path, data: bytes) -> Decoded:
    """No code page marks itself, so the guess is reported with a word to check it by."""
    words = list(dict.fromkeys(islice(_foreign_words(data), _WORDS_TO_JUDGE_BY)))
    for encoding in _likely_code_pages(b" ".join(words)):
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        example = quoted(words[0].decode(encoding, "replace"))
        return Decoded(text, (f"text taken as {encoding}, as in {example} (else set `encoding`)",))
    raise fault(
        path,
        data.count(b"\n", 0, data.find(words[0])) + 1,
        "the encoding of this text is unclear. Save the file as UTF-8, or set `encoding`, "
        "as cp1252, cp932 or gbk.",
    )


def _foreign_words(data: bytes) -> Iterator[bytes]:
    for found in _FOREIGN_ENDING.finditer(data):
        before = data[max(0, found.start() - 30) : found.start()]
        yield before[len(before.rstrip(ascii_letters.encode())) :] + found[0]


def _likely_code_pages(words: bytes) -> list[str]:
    western = words.decode("cp1252", "replace")
    has_foreign_word = re.search(r"(?<!\S)[^\0-\x7f]{3,}(?!\S)", western)
    if "\ufffd" not in western and not has_foreign_word and not _NOT_WESTERN.search(western):
        return ["cp1252"]
    central = words.decode("cp1250", "replace")
    is_latin = 2 * len(re.findall(rb"[A-Za-z]", words)) > len(words)
    # The detector overlooks Polish letters that show as £ or ³ inside Western words.
    if is_latin and re.search("[£¥³¹¿¯]", western) and central.replace(" ", "").isalpha():
        return ["cp1250"]
    from charset_normalizer import from_bytes

    # The detector ignores the language of very short texts.
    sample = b" ".join([words] * (1 + 200 // len(words)))
    matches = list(from_bytes(sample, cp_isolation=_CODE_PAGES))
    # East Asian code pages read each other's bytes, so only common words tell them apart.
    return [
        m.encoding for m in matches if m.coherence or not m.multi_byte_usage or len(matches) < 2
    ]


def _tidy(path: Path, text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise fault(path, line, "this holds binary data, not text. Save it as UTF-8 text.")
    # Files that were joined end to end keep a mark at each join; DOS ends a file with Ctrl-Z.
    return text.replace("\ufeff", "").removesuffix("\x1a")
