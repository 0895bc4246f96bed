"""Text that is given as itself or as a path, and files that appear whole."""

import os
import re
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias, TypeVar

from ._native import InputError, read_file

TextOrPath: TypeAlias = str | os.PathLike[str]
_T = TypeVar("_T")

# A name with an extension, and none of the signs of a problem, a code or a document.
_LOOKS_LIKE_A_PATH = re.compile(r"[^|\n{\[$]*\.[A-Za-z][A-Za-z0-9]*")


def read(source: TextOrPath, parse: Callable[[str], _T], *, is_path: bool = False) -> _T:
    """Parses the text, or the file that it names. An error about a file starts with its name."""
    if isinstance(source, str) and not (is_path or _names_a_file(source)):
        return parse(source)
    path = os.fsdecode(source)
    try:
        return parse(read_file(path))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _names_a_file(text: str) -> bool:
    return os.access(text.replace("\0", ""), os.F_OK) or bool(_LOOKS_LIKE_A_PATH.fullmatch(text))


def write(path: TextOrPath, text: str) -> None:
    """Writes a file, and leaves an earlier one as it was if that fails."""
    if os.path.exists(path) and not os.path.isfile(path):
        Path(path).write_bytes(text.encode())
        return
    target = Path(path).resolve()
    draft = target.with_name(f".ldic-{os.urandom(8).hex()}")
    try:
        with draft.open("xb") as file:
            file.write(text.encode())
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        draft.unlink(missing_ok=True)
