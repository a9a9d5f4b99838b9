"""The data that distances and the sections of the style report take and return."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, Protocol

if TYPE_CHECKING:
    from corpuslab.hookspecs.charts import Chart
    from corpuslab.runtime.arrays import Flags, Floats, Integers
    from corpuslab.sources.source import Annotation, Passage


@dataclass(frozen=True)
class Profiles:
    """Several texts as rows over the same features. The most frequent feature comes first.

    Attributes:
        frequencies: Each feature's share of each text's tokens, with shape (texts, features).
        z: The frequencies as z-scores: standard deviations from the corpus's mean.
    """

    frequencies: Floats
    z: Floats


class NotApplicableError(Exception):
    """Raised when a section does not apply to a text.

    The message gives the reason, and follows the text's name: "it has no words".
    """


class Symbols(Protocol):
    """One text as a sequence of tokens, which are either characters or words."""

    @property
    def unit(self) -> str:
        """Either "char" or "word"."""

    @property
    def spellings(self) -> Sequence[str]:
        """The character or word that each id stands for."""

    @property
    def ids(self) -> Integers:
        """The id of each token."""

    @property
    def line_offsets(self) -> Integers:
        """The index of each line's first token, and then the number of tokens."""

    def lines(self) -> list[str]:
        """Return the normalised lines as strings."""

    def offsets(self) -> tuple[Integers, Integers]:
        """Return the offsets in the source at which each token starts and stops.

        Characters and words have comparable offsets if they came from `symbols` with equal `lines`.
        """

    def matching(self, pattern: str) -> Flags:
        """Return, for each id, whether its spelling begins with a match of a pattern.

        Args:
            pattern: A regular expression, in the syntax of the `regex` package.
        """

    def annotations(self) -> tuple[Integers, Sequence[Annotation]]:
        """Return, for each word, an index into the list of annotations that is returned with it.

        This needs the lines "written", and raises `NotApplicableError` if the words have no tags.
        """

    def vowels(self) -> Flags:
        """Return, for each id, whether it is a vowel."""

    def scripts(self) -> Mapping[str, float]:
        """Return each script's share of the letters, the largest first."""

    def frequent(self, order: int, count: int) -> list[tuple[str, int, float, list[Passage]]]:
        """Return the most frequent n-grams, each as (n-gram, count, share, some passages).

        Args:
            order: The length of an n-gram.
            count: How many n-grams to return.
        """

    def passages(self, firsts: Integers, lasts: Integers, context: int = 30) -> list[Passage]:
        """Return the source passage around each of some runs of tokens.

        Args:
            firsts: The index of each run's first token.
            lasts: The index of each run's last token, inclusive.
            context: How many characters to show on either side; half as many in a wide script.
        """

    def examples(self, starts: Integers, length: int, count: int) -> list[Passage]:
        """Return passages for some occurrences of one n-gram: a typical one, then others.

        Args:
            starts: The index of each occurrence's first token, in rising order.
            length: The n-gram's number of tokens.
            count: The most passages to return.
        """

    def entropies(self, highest: int, size: int) -> list[float]:
        """Return the held-out cross-entropy in bits per token, at each model order from 1.

        Args:
            highest: The highest order.
            size: About how many tokens to use. They are taken from all through the text.
        """

    def surprisal(self, order: int) -> Floats:
        """Return each line's bits per token, under a model of other lines of the text.

        Args:
            order: The order of the model.
        """


class StudiedText(Protocol):
    """One of the texts in a `Study`."""

    @property
    def name(self) -> str:
        """The text's name in a table's column `text`: usually that of its file."""

    @property
    def label(self) -> str:
        """The text's name in sentences and charts: its author and title, if those are known."""

    def symbols(
        self, unit: str, lines: Literal["counted", "written", "sentences"] = "counted"
    ) -> Symbols:
        """Return the text as tokens, or raise `NotApplicableError`.

        Args:
            unit: Either "char" or "word".
            lines: "counted" normalises the text by the user's options. "written" and "sentences"
                keep all punctuation and scripts, in the file's lines or a sentence to a line.
        """


class Study(Protocol):
    """The texts of one style report, as a `Section` is given them."""

    @property
    def texts(self) -> Sequence[StudiedText]:
        """The texts, with the reference text last if there is one."""

    @property
    def groups(self) -> Mapping[str, Sequence[StudiedText]]:
        """The texts of each group, with `--by` or several folders; otherwise empty.

        A reference text is the last group.
        """

    @property
    def has_reference(self) -> bool:
        """Whether the user gave a reference text, with `--against`."""

    @property
    def seed(self) -> int:
        """The value of `--seed`, for any random choice."""

    @property
    def unit(self) -> str:
        """The unit that the user chose. By default words, or characters if a text is unspaced."""

    @property
    def orders(self) -> Sequence[int]:
        """The lengths of the n-grams to list."""

    def pool(self, texts: Sequence[StudiedText], name: str) -> StudiedText:
        """Join several texts into one, so that a group of works can be measured as a whole.

        Args:
            texts: Some of `texts`, such as one of the `groups`.
            name: The name and label of the new text.
        """

    def distinctive(
        self, order: int, count: int, *, by_group: bool = False
    ) -> list[tuple[dict[str, Any], list[Passage]]]:
        """Return each text's n-grams of highest keyness, against the reference or the others.

        Each item is a table row with its passages. Raises `NotApplicableError` for a single text.

        Args:
            order: The length of an n-gram.
            count: How many n-grams to return for each text.
            by_group: Return those of each of the `groups` instead, ranked as by `keywords`.
        """

    def distances(self) -> tuple[list[dict[str, Any]], Sequence[Chart], str]:
        """Return a row for each pair of texts, the distance charts, and the measure in words."""

    def provenance(self) -> Mapping[str, Any]:
        """Return `version`, `settings`, `inputs`, and the `command` that reproduces the report."""


@dataclass(frozen=True)
class Finding:
    """The content of one section of the report.

    Attributes:
        sentence: One plain sentence that says what the section shows about these texts.
        rows: The section's table. A column whose name ends in `share` is shown as a percentage.
        figures: The section's charts.
        remarks: Notes on how to read the section, and on any texts that it leaves out.
        passages: Either empty, or some passages for each row.
        headline: Statistics of the first text, for the result's `summary`.
        characters: The columns that hold character n-grams, in which a space is a symbol.
        on_screen: Whether a terminal shows the rows, if they are few.
        group_rows: The section's table for `Study.groups`, which the result has as `NAME_groups`.
        group_passages: Either empty, or some passages for each of `group_rows`.
    """

    sentence: str
    rows: Sequence[Mapping[str, Any]] = ()
    figures: Sequence[Chart] = ()
    remarks: Sequence[str] = ()
    passages: Sequence[Sequence[Passage]] = ()
    headline: Mapping[str, float] = field(default_factory=dict)
    characters: Sequence[str] = ()
    on_screen: bool = True
    group_rows: Sequence[Mapping[str, Any]] = ()
    group_passages: Sequence[Sequence[Passage]] = ()
