"""A file's bytes, out of any gzip, bzip2, xz or zip wrapper, within the limit on size."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from edgetrace import limits
from edgetrace.errors import InputError
from edgetrace.readers.wording import fault, listed, quoted

_BLOCK_BYTES = 1 << 22
_MOST_WRAPPERS = 3
_MEMORY_PER_BYTE = 4
_COMPRESSIONS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, OverflowError)
_ARCHIVE_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError)


def read_bytes(path: Path, member: str | None = None) -> bytes:
    """The unpacked content. A workbook stays whole. `member` picks from a zip of several files."""
    data = _read_file(path)
    for _ in range(_MOST_WRAPPERS):
        with _reporting_damage(path):
            unpacked = _unwrap(path, data, member)
        if unpacked is data:
            return data
        data = unpacked
    raise fault(path, None, "it is packed too many times over. Unpack it first.")


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def pick(path: Path, names: Sequence[str], wanted: str | None, what: str) -> str:
    """The one sheet or archive member that is meant, matched without regard to case."""
    if wanted is None and len(names) == 1:
        return names[0]
    if wanted is None:
        raise fault(
            path, None, f"it holds {len(names)} {what}s: {listed(names)}. Set `sheet` to pick one."
        )
    matches = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    if not matches:
        raise fault(path, None, f"there is no {what} {quoted(wanted)}. {nearest(wanted, names)}")
    return wanted if wanted in matches else matches[0]


def nearest(wanted: str, names: Sequence[str]) -> str:
    """A sentence that offers the likeliest names, or else the first few."""
    from difflib import get_close_matches

    close = [name for name in names if wanted.casefold() in name.casefold()]
    close = close or get_close_matches(wanted, names)
    return f"Did you mean {listed(close)}?" if close else f"There are: {listed(names)}."


def _read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            _check_size(path, path.stat().st_size)
            return b"".join(_blocks(path, file))
    except FileNotFoundError:
        raise fault(path, None, "there is no such file. Check the path.") from None
    except OSError as error:
        raise fault(path, None, f"it cannot be read ({error.strerror}). Check the path.") from None


def _unwrap(path: Path, data: bytes, member: str | None) -> bytes:
    for signature, opener in _COMPRESSIONS.items():
        if re.match(signature, data):
            # No stated size can be trusted, so measure first, keeping nothing.
            for _ in _blocks(path, opener(io.BytesIO(data))):
                pass
            return opener(io.BytesIO(data)).read()
    if not is_zip(data):
        return data
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "[Content_Types].xml" in archive.namelist():
        _check_size(path, sum(entry.file_size for entry in archive.infolist()))
        return data
    if "mimetype" in archive.namelist():
        raise fault(path, None, "OpenDocument files are not read. Save it as .xlsx or CSV.")
    names = [name for name in archive.namelist() if _is_data(name)]
    if not names:
        raise fault(path, None, "the archive holds no data file.")
    name = pick(path, names, member if len(names) > 1 else None, "file")
    _check_size(path, archive.getinfo(name).file_size)
    return b"".join(_blocks(path, archive.open(name)))


def _is_data(member: str) -> bool:
    name = PurePosixPath(member).name.lower()
    is_clutter = member.startswith("__MACOSX") or name.startswith((".", "readme", "licen"))
    return not member.endswith("/") and not is_clutter


def _blocks(path: Path, stream: Any) -> Iterator[bytes]:
    size = 0
    while block := stream.read(_BLOCK_BYTES):
        size += len(block)
        _check_size(path, size)
        yield block


def _check_size(path: Path, size_bytes: int) -> None:
    fix = "Cut it down to the rows and columns that are needed."
    if size_bytes > limits.MAX_UNPACKED_FILE_BYTES:
        limit = f"{limits.MAX_UNPACKED_FILE_BYTES:,} bytes"
        raise fault(path, None, f"unpacked, it is larger than the limit of {limit}. {fix}")
    if size_bytes > _BLOCK_BYTES:
        limits.require_memory(size_bytes * _MEMORY_PER_BYTE, f"Reading {path}", fix)


@contextmanager
def _reporting_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (*_DAMAGE, *_ARCHIVE_DAMAGE) as error:
        message = f"it cannot be unpacked ({error}). Fetch it again, or unpack it yourself."
        raise fault(path, None, message) from None
