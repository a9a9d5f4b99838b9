"""The texts of a style report, as `hookspecs.StudiedText`: single ones, and several as one."""

from collections.abc import Sequence
from dataclasses import replace

from corpuslab.hookspecs import NotApplicableError, Smoother
from corpuslab.runtime.arrays import tally
from corpuslab.runtime.errors import InputError
from corpuslab.sdk import Session
from corpuslab.sdk.options import DEFAULT_MODEL
from corpuslab.sdk.texts import HiddenWords, Input, Preparation, PreparedWorks, Work
from corpuslab.texts.recipe import Recipe
from corpuslab_plugins.reports.symbols import TextSymbols

_MAX_SENTENCE_LENGTH = 1500  # characters on average; beyond it, full stops do not end sentences


class StudyText:
    """One text of the report, tokenized once for each unit and kind of line that is asked for."""

    def __init__(
        self, session: Session, name: str, label: str, works: Sequence[Work], source: Input
    ) -> None:
        self.name, self.label, self.works = name, label, works
        self.author = works[0].author if len(works) == 1 else None
        self._recipe, self._split = session.texts.recipe_for(source), source.reading.split
        self._session = session
        self._smoother = session.plugins.registry.get(Smoother, DEFAULT_MODEL)
        self._seed: int = session.arguments["seed"]
        self._cache: dict[tuple[Recipe, str], TextSymbols | NotApplicableError] = {}

    def symbols(self, unit: str, lines: str = "counted") -> TextSymbols:
        recipe = replace(self._recipe, unit=unit)
        if lines != "counted" or unit == "word":
            recipe = replace(recipe, no_spaces=False)
        if lines != "counted":
            recipe = replace(recipe, script=(), no_punctuation=False, keep_punctuation=False)
            recipe = replace(recipe, pos=(), layer="form")
        recipe = replace(recipe, tagged=unit == "word" and lines == "written")
        if lines == "sentences":
            self._check_sentences()
        key = recipe, "sentence" if lines == "sentences" else self._split
        if key not in self._cache and recipe.tagged and not self._may_have_tags():
            key = replace(recipe, tagged=False), key[1]  # It is then the text that is counted.
        if key not in self._cache:
            try:
                self._cache[key] = self._prepare(*key)
            except NotApplicableError as reason:
                self._cache[key] = reason
        if isinstance(symbols := self._cache[key], NotApplicableError):
            raise symbols
        return symbols

    def _prepare(self, recipe: Recipe, split: str) -> TextSymbols:
        try:
            prepared = PreparedWorks(Preparation(recipe, split), self._session.texts.store)
            parts = list(map(prepared.get, self.works))
        except InputError:
            if recipe.layer != "form" or recipe.pos:  # The user asked for what cannot be had.
                raise
            raise NotApplicableError(
                "it is written without spaces, and no installed tokenizer finds its words"
            ) from None
        if problems := [problem for part in parts for problem, _ in part.warnings]:
            raise NotApplicableError(problems[0])
        if not any(part.size for part in parts):
            raise NotApplicableError("nothing of it is left once it is prepared")
        for work, part in zip(self.works, parts, strict=True):
            work.report.tokenizer = work.report.tokenizer or part.tokenizer
            work.report.warn(part.cautions)
            if split == self._split:
                work.report.split = part.split
        hidden = self._session.texts.hidden_words() if recipe.unit == "word" else HiddenWords()
        return TextSymbols(parts, self._smoother, self._seed, hidden)

    def _may_have_tags(self) -> bool:
        is_annotated = any(work.is_annotated for work in self.works)
        return is_annotated or self._recipe.language in ("ja", "und", "none")

    def _check_sentences(self) -> None:
        characters = self.symbols("char", "written")
        counts = tally(characters.ids, len(characters.spellings))
        full_stops = counts[characters.matching(r"\p{Sentence_Terminal}")].sum()
        if full_stops * _MAX_SENTENCE_LENGTH < len(characters.ids):
            raise NotApplicableError("it has no punctuation that ends sentences")


class PooledText:
    """Several texts as one. It cannot be had in a form in which one of the texts cannot."""

    def __init__(self, name: str, texts: Sequence[StudyText]) -> None:
        self.name = self.label = name
        self._texts = texts

    def symbols(self, unit: str, lines: str = "counted") -> TextSymbols:
        return TextSymbols.pooled([text.symbols(unit, lines) for text in self._texts])
