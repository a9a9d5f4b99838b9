"""Typed options, declared once and checked the same way from the command line and from Python."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from keyword import iskeyword
from numbers import Integral, Real
from typing import Any

from corpuslab.runtime.errors import UsageError, suggestion

_BOOLEANS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Option:
    """A plugin's setting, which users change with `--set NAME=VALUE`.

    Attributes:
        name: The key for `--set`, and the keyword by which the plugin receives the value.
        summary: One sentence of help.
        default: The default value, whose type is the option's type. None declares a float that
            the plugin estimates unless the user sets it.
        minimum: The lowest number allowed.
        maximum: The highest number allowed.
        choices: The strings allowed. Leave it empty to allow any.
        search: For a smoothing parameter, the lowest and highest value that `tune` tries.

    Example:
        >>> from corpuslab.hookspecs import Option
        >>> Option("alpha", "Added to each count.", 1.0, minimum=0).parse("0.5")
        0.5
    """

    name: str
    summary: str
    default: bool | int | float | str | None
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    search: tuple[float, float] | None = None

    @property
    def typed_default(self) -> str:
        return "auto" if self.default is None else str(self.default)

    def parse(self, value: object, flag: str | None = None) -> Any:
        """Convert a value to this option's type. Raise `UsageError` if it is not allowed.

        Args:
            value: A string from the command line, or a Python value.
            flag: The option's name in the error message. By default `--name`.
        """
        flag = flag or f"--{self.name.replace('_', '-')}"
        if self.choices and value not in self.choices:
            raise UsageError(f"{flag} cannot be '{value}'. {suggestion(str(value), self.choices)}")
        try:
            return self._convert(value)
        except (KeyError, ValueError, OverflowError):
            raise UsageError(f"{flag} must be {self._expectation()}, not '{value}'.") from None

    def _convert(self, value: object) -> bool | int | float | str | None:
        if self.default is None and value in (None, "auto"):
            return None
        if isinstance(self.default, bool):
            return _BOOLEANS[str(value).lower()]
        if isinstance(self.default, str):
            return str(value)
        number: float
        if isinstance(self.default, int) and isinstance(value, str | Integral):
            number = int(value)
        elif not isinstance(self.default, int) and isinstance(value, str | Real):
            number = float(value)
        else:
            raise ValueError(value)
        low = -math.inf if self.minimum is None else self.minimum
        high = math.inf if self.maximum is None else self.maximum
        if not (math.isfinite(number) and low <= number <= high):
            raise ValueError(value)
        return number

    def _expectation(self) -> str:
        if isinstance(self.default, bool):
            return "true or false"
        noun = "a whole number" if isinstance(self.default, int) else "a number"
        if self.minimum is not None and self.maximum is not None:
            return f"{noun} from {self.minimum:g} to {self.maximum:g}"
        if self.minimum is not None:
            return f"{noun} of at least {self.minimum:g}"
        return noun if self.maximum is None else f"{noun} of at most {self.maximum:g}"


def parse_range(value: object, flag: str, maximum: int) -> tuple[int, int]:
    """Return the two ends of a range that is given as 5, "5-8" or (5, 8)."""
    text = "-".join(map(str, value)) if isinstance(value, tuple | list) else str(value)
    if not (match := re.fullmatch(r"\s*(\d{1,9})\s*(?:[-–]\s*(\d{1,9})\s*)?", text)):
        raise UsageError(f"{flag} must be a number or a range such as 3-7, not '{text}'.")
    bound = Option("", "", 1, 1, maximum)
    low, high = bound.parse(match[1], flag), bound.parse(match[2] or match[1], flag)
    if low > high:
        raise UsageError(f"{flag} {text} runs backwards. Write {flag} {high}-{low}.")
    return low, high


def check_keys(declared: Iterable[Option], set_keys: Iterable[str]) -> None:
    names = list(dict.fromkeys(option.name for option in declared))
    for key in set_keys:
        if key not in names:
            raise UsageError(f"--set has no key '{key}' here. {suggestion(key, names)}")


def resolve_options(declared: Iterable[Option], values: Mapping[str, object]) -> dict[str, Any]:
    """A value for every declared option: the user's, from `values` (`--set`), else its default."""
    return {
        option.name: option.parse(values.get(option.name, option.default), f"--set {option.name}")
        for option in declared
    }


def as_keywords(values: Mapping[str, Any]) -> dict[str, Any]:
    """Option values as keyword arguments: a reserved word such as `lambda` becomes `lambda_`."""
    return {f"{name}_" if iskeyword(name) else name: value for name, value in values.items()}


def parse_names(names: str | Iterable[str] | None) -> list[str]:
    parts = [names] if isinstance(names, str) else names or []
    cleaned = (name.strip().lower() for part in parts for name in part.split(","))
    return list(dict.fromkeys(filter(None, cleaned)))


@lru_cache(maxsize=4096)
def match_key(text: str) -> str:
    """A form of `text` for comparisons that ignore case, spacing and Unicode normal form."""
    return unicodedata.normalize("NFC", " ".join(text.split()).casefold())
