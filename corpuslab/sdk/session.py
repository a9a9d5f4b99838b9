"""`Session`, through which a command opens texts, trains models, warns and builds its result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from corpuslab.hookspecs.charts import Chart
from corpuslab.output.result import Result
from corpuslab.output.view import Layout
from corpuslab.sdk.context import RunContext
from corpuslab.sdk.options import TextName
from corpuslab.sdk.types import Counts, LanguageModel, OpenedText


class Session(RunContext):
    """One run of a command. It applies the shared options, and records the inputs and settings.

    `open`, `count`, `train`, `warn`, `result` and `unit` are stable for plugins. The other members
    of `RunContext` serve the built-in commands, and may change.
    """

    def open(self, text: TextName, *, passages: bool = True) -> OpenedText:
        """Read a text and prepare (normalise and tokenize) it, as the shared options say.

        Args:
            text: A file, a folder, an archive, or a name in the library (see `corpus list`).
            passages: Has no effect: passages are loaded only when they are asked for.

        Example:
            >>> opened = session.open("harbour")
            >>> opened.lines(1)
            ['the harbour']
        """
        self._choose_smoother()
        return self.texts.read(self.texts.find(text))

    def count(self, text: TextName, order: int = 1) -> Counts:
        """Count the n-grams inside the lines of a text, using the cache and little memory.

        Args:
            text: As for `open`.
            order: The length of an n-gram.

        Example:
            >>> counted = session.count("harbour")
            >>> counted.ngrams()[counted.counts.argmax()]
            ' '
        """
        from corpuslab.corpus.counting import count_ngrams

        self._choose_smoother()
        return count_ngrams(self.texts, self.texts.find(text), order)

    def train(self, text: TextName, *, seed: int = 0) -> LanguageModel:
        """Train an n-gram model on a text, with the user's --model, -n and related options.

        Args:
            text: As for `open`.
            seed: The random seed, for a smoother that is fitted by Gibbs sampling.

        Example:
            >>> model = session.train("harbour")
            >>> model.perplexity(session.open("harbour")) < model.perplexity(session.open("essay"))
            True
        """
        from corpuslab.sdk.training import Trainer

        return Trainer(self, seed).train(text)

    def result(
        self,
        sentence: str,
        *,
        summary: Mapping[str, Any] | None = None,
        tables: Mapping[str, Any] | None = None,
        charts: Sequence[Chart] = (),
        settings: Mapping[str, Any] | None = None,
        _layout: Layout | None = None,
    ) -> Result:
        """Build the command's result, with the settings, inputs and warnings of this run.

        Args:
            sentence: The main finding, in one plain sentence, with which the result opens.
            summary: The main statistics, by name.
            tables: Each is a DataFrame or a dict of columns. Put the most important rows first,
                since `--top` drops the later rows.
            charts: Any of the charts of `hookspecs`, such as `Bars`, `Curves` and `Points`.
            settings: Values that the command worked out. Its options are listed already.
            _layout: For the built-in commands only.

        Example:
            >>> session.result("Two words.", tables={"words": {"word": ["a", "b"]}}).sentence
            'Two words.'
        """
        own_settings = {p.name: v for p, v in self._own_values() if p.setting and not p.path}
        plugin_settings, texts = self.plugins.settings(), self._texts
        # An option left at None gives way to a plugin's option of the same name.
        run_settings = own_settings | (texts.settings() if texts else {}) | plugin_settings
        run_settings |= {name: value for name, value in own_settings.items() if value is not None}
        layout = _layout or Layout(charts=lambda: charts)
        closing_warnings = texts.closing_warnings() if texts else []
        return Result(
            self.command,
            sentence,
            summary=summary,
            tables=tables,
            settings=run_settings | dict(settings or {}),
            inputs=self.log.inputs,
            warnings=self.plugins.registry.warnings + self.log.warnings + closing_warnings,
            _layout=replace(layout, reading_notes=tuple(dict.fromkeys(self.log.notes))),
            _input_paths=self.log.input_paths,
        )

    def _choose_smoother(self) -> None:
        """Register the smoother's `--set` keys, since reading a text refuses any unknown key."""
        if "model" in self._parameters and "model" not in self.arguments:
            from corpuslab.sdk.training import Trainer

            Trainer(self)
