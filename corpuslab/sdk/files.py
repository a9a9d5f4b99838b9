"""Files other than corpus texts: an input such as a saved model, and the output of `--save`."""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TypeVar

from corpuslab.corpus.files import file_bytes
from corpuslab.output import destination
from corpuslab.runtime.errors import InputError
from corpuslab.runtime.paths import printable_path
from corpuslab.sdk.context import RunContext
from corpuslab.sdk.options import FileName
from corpuslab.sources.decoding import decode

Parsed = TypeVar("Parsed")


class InputFile:
    """A file that is read whole, such as a model. Its name is put before any `InputError`."""

    def __init__(self, session: RunContext, name: FileName, max_bytes: int) -> None:
        self._session, self._path = session, Path(os.path.expanduser(name))
        self.given_name = printable_path(os.fspath(name))
        self.name = printable_path(self._path.name)
        self._encoding: str | None = None
        with self._naming_errors():
            self._data = file_bytes(self._path, max_bytes)

    def parse(self, parse: Callable[[bytes], Parsed]) -> Parsed:
        with self._naming_errors():
            return parse(self._data)

    def parse_text(self, parse: Callable[[str], Parsed]) -> Parsed:
        with self._naming_errors():
            decoded = decode(self._data, suggest_flag=False)
            self._encoding = decoded.encoding
            self._session.warn(*(f"{self.given_name}: {warning}" for warning in decoded.warnings))
            return parse(decoded.text)

    def record(self, reader: str) -> None:
        """List the file among the result's inputs, and protect it from being overwritten."""
        sha256, log = hashlib.sha256(self._data).hexdigest(), self._session.log
        entry = {"name": self.name, "path": self.given_name, "sha256": sha256, "reader": reader}
        log.inputs.append({**entry, "encoding": self._encoding, "split": None})
        log.input_paths.append(self._path)

    @contextmanager
    def _naming_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.given_name}: {error}") from error.__cause__


class SaveTarget:
    """The file that `--save` names. Create this before the work, so that a bad name fails early."""

    def __init__(self, session: RunContext, name: FileName, *inputs: FileName | None) -> None:
        self._input_paths, self.path = session.log.input_paths, Path(os.path.expanduser(name))
        named_paths = [Path(each) for each in inputs if each]
        destination.check_target(self.path, [*named_paths, *self._input_paths], "--save")

    @contextmanager
    def writing(self) -> Iterator[BinaryIO]:
        """Open the file for an atomic write. Afterwards `-o` may not overwrite it."""
        with destination.open_target(self.path, self._input_paths, "--save") as stream:
            yield stream
        self._input_paths.append(self.path)
