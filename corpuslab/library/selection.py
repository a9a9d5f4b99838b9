"""`--where`: the documents whose metadata matches."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from corpuslab.errors import UsageError, suggestion
from corpuslab.library.metadata import match_key

Where = str | Sequence[str] | Mapping[str, object] | None


@dataclass(frozen=True)
class Condition:
    key: str
    values: tuple[str, ...]  # any of them; "" stands for blank or missing
    negated: bool = False

    def holds(self, metadata: Mapping[str, str]) -> bool:
        return (_plain(metadata.get(self.key, "")) in map(_plain, self.values)) != self.negated

    def __str__(self) -> str:
        return f"{self.key}{'!=' if self.negated else '='}{' or '.join(self.values)}"


@dataclass(frozen=True)
class Selection:
    """The documents that meet all of `conditions`, but for those that meet all of `unless`."""

    conditions: tuple[Condition, ...] = ()
    unless: tuple[Condition, ...] = ()

    @property
    def keys(self) -> list[str]:
        return [condition.key for condition in self.conditions + self.unless]

    def admits(self, metadata: Mapping[str, str]) -> bool:
        if self.unless and all(condition.holds(metadata) for condition in self.unless):
            return False
        return all(condition.holds(metadata) for condition in self.conditions)

    def __str__(self) -> str:
        return ", ".join([*map(str, self.conditions), *["the rest"] * bool(self.unless)])


def condition_strings(where: Where) -> list[str]:
    """Each condition as KEY=VALUE. In a dict, a list stands for any of its values."""
    if isinstance(where, Mapping):
        listed = {k: v if isinstance(v, list | tuple) else [v] for k, v in where.items()}
        return [f"{key}={value}" for key, values in listed.items() for value in values]
    return [where] if isinstance(where, str) else list(where or ())


def parse_conditions(where: Where, flag: str = "--where") -> tuple[Condition, ...]:
    grouped: dict[tuple[str, bool], list[str]] = defaultdict(list)
    for typed in condition_strings(where):
        key, equals, value = typed.partition("=")
        if not (equals and key.rstrip("!").strip()):
            raise UsageError(f"{flag} takes KEY=VALUE, such as author=Austen, not '{typed}'.")
        grouped[match_key(key.removesuffix("!")), key.endswith("!")].append(value.strip())
    return tuple(Condition(key, tuple(values), no) for (key, no), values in grouped.items())


class MetadataCounts:
    """The values that the documents have for each key, to explain a selection that fails."""

    def __init__(self) -> None:
        self.values: dict[str, Counter[str]] = defaultdict(Counter)

    def add(self, metadata: Mapping[str, str]) -> None:
        for key, value in metadata.items():
            self.values[key][value] += 1

    def update(self, other: "MetadataCounts") -> None:
        for key, counts in other.values.items():
            self.values[key].update(counts)

    def fault(self, wanted: Iterable[Condition]) -> str | None:
        """A key or a value that no document has is a slip, which must not pass as a selection."""
        for condition in wanted:
            if condition.key not in self.values:
                hint = suggestion(condition.key, list(self.values)[:30])
                return f"no document has the metadata '{condition.key}'. {hint}"
            present = set(map(_plain, self.values[condition.key]))
            for value in condition.values:
                if value and _plain(value) not in present:
                    return f"no document has {condition.key}={value}. {self.listed(condition.key)}"
        return None

    def listed(self, key: str) -> str:
        counts = self.values[key]
        shown = [f"{value[:40] or '(blank)'} ({n:,})" for value, n in counts.most_common(10)]
        return f"Choose from {'; '.join(shown)}{'; ...' if len(counts) > len(shown) else '.'}"


def _plain(value: str) -> str:
    return match_key(value).removeprefix("#")  # as TEI writes a pointer
