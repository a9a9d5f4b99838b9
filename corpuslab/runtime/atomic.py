"""Writes a file whole or not at all, by way of a temporary file (a "draft") beside it."""

import os
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

DRAFT_PATTERN = ".corpuslab-*.part"
_STALE_SECONDS = 24 * 3600  # A younger draft may belong to a run that is still writing.


@contextmanager
def replacing(path: Path, *, durable: bool = True, new: bool = False) -> Iterator[BinaryIO]:
    """Yield a stream to a draft file, which replaces `path` if the block raises no error.

    With `durable`, the draft is synced to disk before it is renamed, so it survives a power cut.
    With `new`, raise `FileExistsError` if `path` exists.
    """
    draft = path.with_name(DRAFT_PATTERN.replace("*", os.urandom(8).hex()))
    try:
        with draft.open("xb") as stream:
            yield stream
            if durable:
                stream.flush()
                os.fsync(stream.fileno())
        with suppress(OSError):
            draft.chmod(stat.S_IMODE(path.stat().st_mode))
        if new:
            _link_if_absent(draft, path)
        else:
            draft.replace(path)
        if durable:
            _flush_folder(path.parent)
    finally:
        with suppress(OSError):
            draft.unlink()


def remove_stale_drafts(folder: Path) -> None:
    with suppress(OSError):
        for draft in folder.glob(DRAFT_PATTERN):
            with suppress(OSError):
                if draft.stat().st_mtime < time.time() - _STALE_SECONDS:
                    draft.unlink()


def _link_if_absent(draft: Path, path: Path) -> None:
    try:
        os.link(draft, path)
    except FileExistsError:
        raise
    except OSError:
        # FAT and some network drives have no hard links. On Windows, rename never overwrites.
        if path.exists():
            raise FileExistsError(path) from None
        draft.rename(path)


def _flush_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
