"""Records by which language and tokenizer each text was cut, for settings, notes and warnings."""

from collections.abc import Sequence

from corpuslab.corpus.languages import UNKNOWN, FoundLanguage
from corpuslab.corpus.reading import FileReport
from corpuslab.texts.recipe import Recipe


class RulesUsed:
    def __init__(self) -> None:
        self._recipes: list[Recipe] = []
        self._rules: dict[str, str] = {}  # by the text's name
        self._warnings: list[str] = []

    def add(
        self, name: str, recipe: Recipe, reports: Sequence[FileReport], found: FoundLanguage
    ) -> str:
        """Add a text that was read. Return what its note says of its language."""
        used = [report for report in reports if report.selected]
        has_own_case = recipe.rules and recipe.rules.lower_case and not recipe.keep_case
        case = f", in {recipe.rules.summary} lower case" if recipe.rules and has_own_case else ""
        counts_words = recipe.unit == "word" or any(report.tokenizer for report in used)
        default = recipe.default_tokenizer if counts_words else "characters"
        tokenizers = {report.tokenizer.get("tokenizer", default) for report in used}
        self._recipes.append(recipe)
        self._rules[name] = " and ".join(sorted(tokenizers)) + case
        if not (counts_words or case):  # The language made no difference.
            return ""
        self._warnings += [found.warning] * bool(found.warning)
        origin = f", {found.origin}" if found.origin else ""
        return f"in {recipe.rules.summary} ({recipe.language}{origin})" if recipe.rules else ""

    def languages(self, default: Recipe) -> str | None:
        codes = dict.fromkeys(recipe.language for recipe in self._recipes or [default])
        return " and ".join(code for code in codes if code not in ("auto", UNKNOWN)) or None

    def warnings(self) -> list[str]:
        first_names: dict[str, str] = {}
        for name, rule in self._rules.items():
            first_names.setdefault(rule, name)
        if len(first_names) < 2:
            return self._warnings
        rules = "; ".join(f"{name} by {rule}" for rule, name in first_names.items())
        return [
            *self._warnings,
            f"The texts were cut into tokens by different rules ({rules}), which alone makes them "
            "differ. Name one --language or --tokenizer for all.",
        ]
