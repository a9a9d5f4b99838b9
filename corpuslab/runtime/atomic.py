"""Write a file whole or not at all."""

import os
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

DRAFT_PATTERN = ".corpuslab-*.part"
_ABANDONED_AFTER = 24 * 3600  # seconds; a younger draft may be another run's


@contextmanager
def replacing(path: Path, *, durable: bool = True, new: bool = False) -> Iterator[BinaryIO]:
    """A stream whose bytes take the place of `path` only if the block ends without an error.

    A `durable` file is on the disk before it gets its name, so that it survives a power cut.
    A `new` one raises `FileExistsError` rather than take another's place.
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
            _name_once(draft, path)
        else:
            draft.replace(path)
        if durable:
            _flush_folder(path.parent)
    finally:
        with suppress(OSError):
            draft.unlink()


def remove_stale_drafts(folder: Path) -> None:
    """Removes the drafts that killed runs have left."""
    with suppress(OSError):
        for draft in folder.glob(DRAFT_PATTERN):
            with suppress(OSError):
                if draft.stat().st_mtime < time.time() - _ABANDONED_AFTER:
                    draft.unlink()


def _name_once(draft: Path, path: Path) -> None:
    try:
        os.link(draft, path)
    except FileExistsError:
        raise
    except OSError:
        # FAT and some network drives have no links. On Windows, rename itself refuses.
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
