"""Downloads a public text that the catalogue lists. No other module uses the network."""

import hashlib
import os
import re
import ssl
import time
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import quote, urlsplit
from urllib.request import HTTPSHandler, ProxyHandler, Request, build_opener, url2pathname

import truststore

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
_SLOWEST = 2_000  # bytes per second; a slower server counts as timed out
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


def download(entry: CatalogueEntry) -> bytes:
    """Return the entry's bytes from its origin or the mirror, checked against its checksum."""
    mirror = os.environ.get(MIRROR_VARIABLE, "").strip()
    repository_path = f"{entry.repository}/{entry.commit}/{entry.path}"
    if mirror and urlsplit(mirror).scheme not in ("http", "https"):
        return _read_from_folder(mirror, entry)
    paths = [entry.file_name, repository_path] if mirror else [repository_path]
    for path in paths:
        address = f"{(mirror or _ORIGIN).rstrip('/')}/{quote(path)}"
        try:
            return _get_with_retries(address, entry)
        except (OSError, HTTPException, ValueError) as error:
            reason = _describe_error(error)
            if not (isinstance(error, HTTPError) and error.code in (403, 404)):
                break
    raise CorpuslabError(
        f"'{entry.name}' could not be fetched from {address}: {reason}.\n"
        f"Check the connection and try again, or set {MIRROR_VARIABLE} to an address or a folder "
        f"that has {entry.file_name}."
    )


def _read_from_folder(mirror: str, entry: CatalogueEntry) -> bytes:
    is_url = mirror.startswith("file:")
    folder = Path(url2pathname(urlsplit(mirror).path) if is_url else mirror).expanduser()
    fault = (
        f"has no {entry.file_name}" if folder.is_dir() else "is not a folder or an http(s) address"
    )
    for path in filter(Path.is_file, folder.rglob(entry.file_name)):
        fault = f"has a {entry.file_name} with the wrong checksum"
        if path.stat().st_size == entry.size:
            data = file_bytes(path, entry.size)
            if _is_intact(data, entry):
                return data
    raise CorpuslabError(f"{MIRROR_VARIABLE} ({mirror}) {fault}. Mend that, or unset it.")


def _get_with_retries(address: str, entry: CatalogueEntry) -> bytes:
    timeout = _TIMEOUT.parse(os.environ.get(TIMEOUT_VARIABLE) or _TIMEOUT.default, TIMEOUT_VARIABLE)
    for pause in _PAUSES:
        try:
            return _get(address, entry, timeout)
        except (OSError, HTTPException) as error:
            if isinstance(error, HTTPError) and error.code < 500 and error.code not in (408, 429):
                raise  # Only server errors, timeouts (408) and rate limits (429) are retried.
        time.sleep(pause)
    return _get(address, entry, timeout)


def _get(address: str, entry: CatalogueEntry, timeout: float) -> bytes:
    activity, data = f"Fetching {entry.name}", bytearray()
    progress.report(activity, 0, entry.size)
    proxy_handlers = [ProxyHandler({})] if urlsplit(address).hostname in _LOOPBACK else []
    request = Request(address, headers={"User-Agent": f"corpuslab/{__version__}"})
    # Use the system's certificates: python.org's build for macOS comes without any.
    secure = HTTPSHandler(context=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT))
    with build_opener(secure, *proxy_handlers).open(request, timeout=timeout) as response:
        started = time.monotonic()
        while len(data) <= entry.size and (part := response.read1(2**16)):
            data += part
            progress.report(activity, len(data), entry.size)
            if time.monotonic() - started > timeout + len(data) / _SLOWEST:
                raise TimeoutError
    if not _is_intact(bytes(data), entry):
        cut_short = f"{len(data):,} of {entry.size:,} bytes came, and "
        raise OSError(f"{cut_short if len(data) < entry.size else ''}the checksum is wrong")
    return bytes(data)


def _is_intact(data: bytes, entry: CatalogueEntry) -> bool:
    return hashlib.sha256(data).hexdigest() == entry.sha256


def _describe_error(error: Exception) -> str:
    if isinstance(error, HTTPError):
        return f"the server answered {error.code} {error.reason}"
    cause = getattr(error, "reason", error)
    if isinstance(cause, TimeoutError):
        return f"it timed out ({TIMEOUT_VARIABLE} gives it more seconds)"
    return str(getattr(cause, "strerror", None) or cause).strip() or "the connection broke"


def _brown_letters(data: bytes) -> bytes:
    """Convert the tagged Brown corpus to a sentence per line, with only a-z and spaces."""
    archive = Archive(data, MAX_BYTES)
    names = sorted(name for name in archive.names if re.fullmatch(r"brown/c[a-r]\d\d", name))
    tagged = b"\n".join(map(archive.read, names))
    letters = re.sub(rb"[^a-z\s]", b"", re.sub(rb"/[^/\s]*(?!\S)", b"", tagged).lower())
    sentences = filter(None, map(bytes.split, letters.split(b"\n")))
    return b"".join(b" ".join(words) + b"\n" for words in sentences)


CONVERSIONS = {"brown-letters": _brown_letters}
"""Converters for catalogue texts that are published in another form. Each gives plain text."""
