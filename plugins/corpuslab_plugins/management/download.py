"""Downloads a text of the catalogue. Nothing else in corpuslab touches the network.

Texts of the catalogue that are not published in the form in which they are used.
"""

import hashlib
import os
import re
import time
from collections.abc import Callable, Iterator
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import quote, urlsplit
from urllib.request import ProxyHandler, Request, build_opener, url2pathname

from corpuslab.corpus.catalogue import CatalogueEntry
from corpuslab.corpus.files import file_bytes
from corpuslab.runtime import progress
from corpuslab.runtime.errors import CorpuslabError
from corpuslab.runtime.options import Option
from corpuslab.runtime.version import __version__
from corpuslab.sources.archive import Archive
from corpuslab.sources.source import MAX_BYTES

MIRROR_VARIABLE, TIMEOUT_VARIABLE = "CORPUSLAB_MIRROR", "CORPUSLAB_TIMEOUT"
_ORIGIN = "https://raw.githubusercontent.com"
_TIMEOUT = Option("timeout", "Seconds of silence that end an attempt.", 15.0, 0.01, 3600)
_PAUSES = (0.5, 1.5)  # seconds before each further attempt
_SLOWEST = 2_000  # bytes a second; a server that only drips must not hold the command for ever
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


def download(listing: CatalogueEntry) -> bytes:
    """The bytes, checked against the catalogue's checksum."""
    mirror = os.environ.get(MIRROR_VARIABLE, "").strip()
    full = f"{listing.repository}/{listing.commit}/{listing.path}"
    if mirror and urlsplit(mirror).scheme not in ("http", "https"):
        return _from_folder(mirror, listing)
    paths = [listing.file_name, full] if mirror else [full]
    for path in paths:
        address = f"{(mirror or _ORIGIN).rstrip('/')}/{quote(path)}"
        try:
            return _with_retries(address, listing)
        except (OSError, HTTPException, ValueError) as error:
            reason = _reason(error)
            if not (isinstance(error, HTTPError) and error.code in (403, 404)):
                break
    raise CorpuslabError(
        f"'{listing.name}' could not be fetched from {address}: {reason}.\n"
        f"Check the connection and try again, or set {MIRROR_VARIABLE} to an address or a folder "
        f"that has {listing.file_name}."
    )


def _from_folder(mirror: str, listing: CatalogueEntry) -> bytes:
    is_url = mirror.startswith("file:")
    folder = Path(url2pathname(urlsplit(mirror).path) if is_url else mirror).expanduser()
    fault = f"has no {listing.file_name}" if folder.is_dir() else "is no folder or http(s) address"
    for path in _candidates(folder, listing.file_name):
        fault = f"has a {listing.file_name} with the wrong checksum"
        if path.stat().st_size == listing.size:
            data = file_bytes(path, listing.size)
            if _is_intact(data, listing):
                return data
    raise CorpuslabError(f"{MIRROR_VARIABLE} ({mirror}) {fault}. Mend that, or unset it.")


def _candidates(folder: Path, name: str) -> Iterator[Path]:
    return (path for path in folder.rglob(name) if path.is_file())


def _with_retries(address: str, listing: CatalogueEntry) -> bytes:
    timeout = _TIMEOUT.parse(os.environ.get(TIMEOUT_VARIABLE) or _TIMEOUT.default, TIMEOUT_VARIABLE)
    for pause in _PAUSES:
        try:
            return _attempt(address, listing, timeout)
        except (OSError, HTTPException) as error:
            if isinstance(error, HTTPError) and error.code < 500 and error.code not in (408, 429):
                raise
        time.sleep(pause)
    return _attempt(address, listing, timeout)


def _attempt(address: str, listing: CatalogueEntry, timeout: float) -> bytes:
    activity, data = f"Fetching {listing.name}", bytearray()
    progress.report(activity, 0, listing.size)
    direct = [ProxyHandler({})] if urlsplit(address).hostname in _LOOPBACK else []
    request = Request(address, headers={"User-Agent": f"corpuslab/{__version__}"})
    with build_opener(*direct).open(request, timeout=timeout) as response:
        started = time.monotonic()
        while len(data) <= listing.size and (part := response.read1(2**16)):
            data += part
            progress.report(activity, len(data), listing.size)
            if time.monotonic() - started > timeout + len(data) / _SLOWEST:
                raise TimeoutError
    if not _is_intact(bytes(data), listing):
        came = f"{len(data):,} of {listing.size:,} bytes came, and " * (len(data) < listing.size)
        raise OSError(f"{came}the checksum is wrong")
    return bytes(data)


def _is_intact(data: bytes, listing: CatalogueEntry) -> bool:
    return hashlib.sha256(data).hexdigest() == listing.sha256


def _reason(error: Exception) -> str:
    if isinstance(error, HTTPError):
        return f"the server answered {error.code} {error.reason}"
    cause = getattr(error, "reason", error)
    if isinstance(cause, TimeoutError):
        return f"it timed out ({TIMEOUT_VARIABLE} gives it more seconds)"
    return str(getattr(cause, "strerror", None) or cause).strip() or "the connection broke"


def _brown_letters(data: bytes) -> bytes:
    """From the tagged Brown corpus: a sentence a line, untagged, in lower case, only a-z."""
    archive = Archive(data, MAX_BYTES)
    names = sorted(name for name in archive.names if re.fullmatch(r"brown/c[a-r]\d\d", name))
    tagged = b"\n".join(map(archive.read, names))
    letters = re.sub(rb"[^a-z\s]", b"", re.sub(rb"/[^/\s]*(?!\S)", b"", tagged).lower())
    return b"".join(
        b" ".join(words) + b"\n" for words in map(bytes.split, letters.split(b"\n")) if words
    )


CONVERSIONS: dict[str, Callable[[bytes], bytes]] = {"brown-letters": _brown_letters}
"""Each gives a plain text, which is kept as NAME.txt."""
