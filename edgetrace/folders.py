"""Run folders: claiming one, writing into it safely, and reading it back.

`manifest.json` is written last, so a folder that has one is whole. Work in progress lives under
`unfinished/`, which goes once the manifest is there.
"""

import datetime
import hashlib
import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from edgetrace.errors import InputError

FORMAT = 1
MANIFEST = "manifest.json"
UNFINISHED = "unfinished"
_IDENTITY = "identity.json"


def default_folder(command: str) -> Path:
    """A folder under results/ that does not exist yet."""
    stem = f"{command}-{datetime.datetime.now():%Y%m%d-%H%M%S}"
    folder, copy = Path("results", stem), 1
    while folder.exists():
        copy += 1
        folder = Path("results", f"{stem}-{copy}")
    return folder


def check_free(folder: Path, *, overwrite: bool) -> None:
    """Refuse a folder that holds anything, unless asked. Call this before any long work."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"{nearest} is a file. Give --out a folder.")
    if overwrite or not folder.exists() or not any(folder.iterdir()):
        return
    if (folder / UNFINISHED).exists():
        raise InputError(
            f"{folder} holds unfinished work. Add --resume to finish it, or --overwrite to "
            "start again."
        )
    raise InputError(
        f"{folder} is not empty. Choose another --out, or add --overwrite to replace the "
        "results in it."
    )


def clear_results(folder: Path) -> None:
    """Remove the manifest and the files that it lists. Anything else is the user's, and stays."""
    try:
        listed = read_manifest(folder)["files"]
    except InputError:
        listed = []
    (folder / MANIFEST).unlink(missing_ok=True)
    for name in listed:
        path = folder / name
        if path.resolve().is_relative_to(folder.resolve()) and path.is_file():
            path.unlink()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a draft to write, which becomes `path` only if writing ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.draft")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")


def write_manifest(folder: Path, manifest: dict[str, Any]) -> None:
    """Mark the folder as finished."""
    write_text(folder / MANIFEST, json.dumps(manifest, indent=2, default=str) + "\n")
    shutil.rmtree(folder / UNFINISHED, ignore_errors=True)


def read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / MANIFEST
    if not path.is_file():
        if (folder / UNFINISHED).exists():
            raise InputError(f"{folder} is unfinished. Run its command again with --resume.")
        raise InputError(f"{folder} has no {MANIFEST}, so it is not a folder of results.")
    try:
        manifest: dict[str, Any] = json.loads(path.read_text(encoding="utf-8-sig"))
        is_newer = manifest["format"] > FORMAT
        missing = {"kind", "details", "tables", "files"} - manifest.keys()
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged ({error}). Restore it, or run again.") from error
    if is_newer:
        raise InputError(
            f"{path} has format {manifest['format']}, and this edgetrace reads up to {FORMAT}. "
            "Upgrade edgetrace."
        )
    if missing:
        raise InputError(f"{path} lacks {', '.join(sorted(missing))}. Restore it, or run again.")
    return manifest


def is_under_way(folder: Path) -> bool:
    return (folder / UNFINISHED / _IDENTITY).is_file()


def open_unfinished(
    folder: Path, identity: dict[str, Any], *, resume: bool, overwrite: bool
) -> Path:
    """The place for the finished parts of a long job.

    `identity` holds all that decides the results. Resuming under another one is refused.
    """
    parts = folder / UNFINISHED
    record = parts / _IDENTITY
    identity = json.loads(json.dumps(identity, default=str))
    if resume and is_under_way(folder):
        changed = _differences(json.loads(record.read_text(encoding="utf-8")), identity)
        if changed:
            raise InputError(
                f"Cannot resume {folder}, because these have changed: {', '.join(changed)}. "
                "Put them back, or start again with another --out."
            )
        return parts
    only_a_false_start = resume and parts.exists() and not (folder / MANIFEST).exists()
    check_free(folder, overwrite=overwrite or only_a_false_start)
    shutil.rmtree(parts, ignore_errors=True)
    write_text(record, json.dumps(identity))
    return parts


def _differences(before: Any, after: Any, key: str = "") -> list[str]:
    if not (isinstance(before, dict) and isinstance(after, dict)):
        return [] if before == after else [key.lstrip(".")]
    names = {**before, **after}
    return [
        changed
        for name in names
        for changed in _differences(before.get(name), after.get(name), f"{key}.{name}")
    ]


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()
