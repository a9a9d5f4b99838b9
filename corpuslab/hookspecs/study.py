"""What a distance and a section of the style report are given, and what a section gives back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, Protocol

if TYPE_CHECKING:
    from corpuslab.hookspecs.charts import Chart
    from corpuslab.runtime.arrays import Flags, Floats, Integers
    from corpuslab.sources.document import Passage


@dataclass(frozen=True)
class Profiles:
    """Some texts, by the same features. The most frequent feature comes first."""

    frequencies: Floats  # (texts, features) shares of each text's tokens
    z: Floats  # (texts, features) the same, in standard deviations from the corpus's mean


class NotApplicableError(Exception):
    """Why a section has nothing to say, to follow a text's name: "it has no words"."""


class Symbols(Protocol):
    """One text in characters or in words."""

    @property
    def unit(self) -> str: ...

    @property
    def spellings(self) -> Sequence[str]:
        """Of each id."""

    @property
    def ids(self) -> Integers:
        """(tokens,)"""

    @property
    def line_offsets(self) -> Integers:
        """(lines + 1,) where each line starts, then the end."""

    def lines(self) -> list[str]: ...

    def offsets(self) -> tuple[Integers, Integers]:
        """Where each token starts and stops in the source; alike for both units of one `lines`."""

    def matching(self, pattern: str) -> Flags:
        """For each id, whether its spelling begins with a match of this `regex` pattern."""

    def vowels(self) -> Flags:
        """For each id."""

    def scripts(self) -> Mapping[str, float]:
        """Each script's share of the letters, the largest first."""

    def frequent(self, order: int, count: int) -> list[tuple[str, int, float, list[Passage]]]:
        """The most frequent n-grams, each with its count, its share and some passages."""

    def passages(self, firsts: Integers, lasts: Integers, context: int = 30) -> list[Passage]:
        """Around the tokens from each of `firsts` to each of `lasts`, inclusive."""

    def entropies(self, highest: int, size: int) -> list[float]:
        """Held-out bits a token at each order from 1, over about `size` tokens from all through."""

    def surprisal(self, order: int) -> Floats:
        """(lines,) each line's bits a token, under a model of the other lines."""


class StudiedText(Protocol):
    @property
    def name(self) -> str: ...

    def symbols(
        self, unit: str, lines: Literal["counted", "written", "sentences"] = "counted"
    ) -> Symbols:
        """As the options prepare it; or with its punctuation and all its scripts, in its written
        lines or in sentences. Raises `NotApplicableError`."""


class Study(Protocol):
    @property
    def texts(self) -> Sequence[StudiedText]:
        """With the reference last, if there is one."""

    @property
    def has_reference(self) -> bool: ...

    @property
    def seed(self) -> int: ...

    @property
    def unit(self) -> str:
        """The one asked for; else words if every text has spaces between them, else characters."""

    @property
    def orders(self) -> Sequence[int]:
        """Of the n-grams to list."""

    def distinctive(self, order: int, count: int) -> list[tuple[dict[str, Any], list[Passage]]]:
        """For each text, against the reference or the others. Raises `NotApplicableError`."""

    def distances(self) -> tuple[list[dict[str, Any]], Sequence[Chart], str]:
        """Between each two texts; their tree and map; and the measure in words."""

    def provenance(self) -> Mapping[str, Any]:
        """`version`, `settings`, `inputs`, and the `command` that makes the report again."""


@dataclass(frozen=True)
class Finding:
    """A column whose name ends in `share` is shown as a percentage."""

    sentence: str  # one, and plain: what the section shows of these texts
    rows: Sequence[Mapping[str, Any]] = ()
    figures: Sequence[Chart] = ()
    remarks: Sequence[str] = ()  # how to read it, and the texts that it leaves out
    passages: Sequence[Sequence[Passage]] = ()  # for each row, if they have any
    headline: Mapping[str, float] = field(default_factory=dict)  # of the first text, for `summary`
    characters: Sequence[str] = ()  # the columns in which a space is a symbol
    on_screen: bool = True  # whether a terminal shows its rows, if they are few
