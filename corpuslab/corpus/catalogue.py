"""The sample texts that ship with corpuslab, and the catalogue of texts that it can download."""

from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path


@dataclass(frozen=True)
class CatalogueEntry:
    """A text that `corpus fetch` can download, as listed in catalogue.toml."""

    name: str
    title: str
    author: str
    summary: str
    credit: str  # who made the edition
    terms: str  # its licence, or terms of use
    repository: str  # on GitHub
    commit: str
    path: str  # in the repository
    size: int  # in bytes
    sha256: str
    conversion: str = ""  # names a conversion to plain text that runs after the download

    @property
    def file_name(self) -> str:
        return self.path.rpartition("/")[2]


def samples() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_package_folder().glob("samples/*.txt"))}


def catalogue() -> dict[str, CatalogueEntry]:
    import tomllib

    listed = tomllib.loads((_package_folder() / "catalogue.toml").read_text("utf-8"))
    return {name: CatalogueEntry(name, **fields) for name, fields in listed.items()}


def _package_folder() -> Path:
    spec = find_spec("corpuslab_corpora")
    assert spec is not None and spec.origin is not None, "corpuslab is only partly installed"
    return Path(spec.origin).parent
