"""The parameters of commands, read from type annotations.

Flags, help, completion, the checks on a value and the Python signature all come from here.
"""

import inspect
import keyword
import re
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.options import Option

REQUIRED: Any = inspect.Parameter.empty


@dataclass(frozen=True)
class Parameter:
    """Describes one parameter of a command, inside `Annotated`. A bare string is its `help`.

    The parameter's type decides how a value is read. A `bool` is a switch, an `int` or a `float`
    is checked against the bounds, a `Literal` lists the choices, a `Sequence` may be repeated, and
    a `Mapping` is repeated as KEY=VALUE. Any other type gets the string that was typed.

    Args:
        help: One sentence, for `--help` and the function's docstring.
        short: A short flag, such as "-n".
        metavar: What stands for the value in help.
        minimum: The lowest number allowed.
        maximum: The highest number allowed.
        choices: The only strings allowed.
        repeat: Allow the flag to be repeated even though its type is not a plain `Sequence`.
        default_help: How help describes the default, if the command computes the default itself.
        path: The value names a "text" or another "file". `TextName` and `FileName` set this.
        plugin: The value names something of this kind that a plugin adds, such as "smoother".
        suggest: A function that returns values for Tab completion.
        setting: Whether the value is copied to the result's `settings`. A path never is.
        hidden: Accept the parameter, but leave it out of help.

    Example:
        >>> from typing import Annotated
        >>> from corpuslab.sdk import Parameter
        >>> Window = Annotated[int, Parameter("Words on either side.", short="-w", minimum=1)]
    """

    help: str = ""
    _: KW_ONLY
    short: str = ""
    metavar: str = ""
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    repeat: bool = False
    default_help: str = ""
    path: Literal["text", "file"] | None = None
    plugin: str = ""
    suggest: Callable[[], Iterable[str]] | None = None
    setting: bool = True
    hidden: bool = False


@dataclass(frozen=True, kw_only=True)
class NamedParameter(Parameter):
    """A `Parameter` together with the name, type and default that its function gives it."""

    name: str
    annotation: Any
    default: Any = REQUIRED
    positional: bool = False

    @property
    def flag(self) -> str:
        return flag_of(self.name)

    @property
    def flags(self) -> list[str]:
        """The parameter's flags. A switch that is on by default also has a "--no-" flag."""
        negative = f"--no-{self.flag[2:]}" if self.default is True else ""
        return [] if self.positional else list(filter(None, [self.short, self.flag, negative]))

    @cached_property
    def type(self) -> Any:
        """The annotation without its `| None`."""
        if get_origin(self.annotation) not in (Union, UnionType):
            return self.annotation
        members = [each for each in get_args(self.annotation) if each is not NoneType]
        return members[0] if len(members) == 1 else self.annotation

    @property
    def is_sequence(self) -> bool:
        return get_origin(self.type) in (Sequence, list) or get_args(self.type)[1:] == (...,)

    @property
    def is_mapping(self) -> bool:
        return get_origin(self.type) in (Mapping, dict)

    @property
    def is_repeated(self) -> bool:
        return self.repeat or self.is_sequence or self.is_mapping

    @property
    def item_type(self) -> Any:
        return get_args(self.type)[0] if self.is_sequence else self.type

    @property
    def allowed(self) -> tuple[str, ...]:
        return get_args(self.item_type) if get_origin(self.item_type) is Literal else self.choices

    @property
    def api_type(self) -> Any:
        """The type in the Python signature, where one item may be passed instead of a sequence."""
        if not self.is_sequence:
            return self.annotation | None if self.default is None else self.annotation
        either = self.item_type | Sequence[self.item_type]  # type: ignore[name-defined]
        return either if self.default is REQUIRED else either | None

    @property
    def placeholder(self) -> str:
        if self.metavar or self.positional:
            return self.metavar or self.name.upper()
        if self.path or self.allowed or self.is_mapping:
            return (self.path or "").upper() or "|".join(self.allowed) or "KEY=VALUE"
        return {bool: "", int: "N", float: "X"}.get(self.item_type, "NAME")

    @property
    def shown_default(self) -> str:
        is_worth_showing = self.type is not bool and self.default not in (REQUIRED, None, (), "")
        return self.default_help or (str(self.default) if is_worth_showing else "")

    def parse(self, value: Any) -> Any:
        """Check a value from the command line or from Python. None stands for the default."""
        if value is None or (self.allowed and value == ""):
            value = self.default
        if value is None or value is REQUIRED:
            return None
        if self.is_mapping:
            return dict(value if isinstance(value, Mapping) else map(self._pair, as_strings(value)))
        if self.is_sequence:
            is_one = isinstance(value, str) or not isinstance(value, Iterable)
            return list(map(self._item, [value] if is_one else value))
        return self._item(value)

    @property
    def _label(self) -> str:
        return self.name.upper() if self.positional else self.short or self.flag

    def _item(self, value: Any) -> Any:
        if self.item_type in (bool, Path):
            return self.item_type(value)
        if self.item_type not in (int, float) and not self.allowed:
            return value
        example = "" if self.allowed else self.item_type()
        option = Option(self.name, self.help, example, self.minimum, self.maximum, self.allowed)
        return option.parse(value, self._label)

    def _pair(self, argument: str) -> tuple[str, str]:
        key, equals, value = argument.partition("=")
        if not equals:
            raise UsageError(f"{self.flag} takes KEY=VALUE, not '{argument}'.")
        return key, value


@dataclass(frozen=True)
class OptionSet:
    """Options that several commands share. They are the annotated fields of one dataclass."""

    name: str
    title: str  # their heading in help
    declared: type  # the dataclass
    changes: tuple[tuple[str, Mapping[str, Any]], ...] = ()  # (name, fields to override)

    @cached_property
    def parameters(self) -> dict[str, NamedParameter]:
        by_name = {each.name: each for each in parameters_of(self.declared) if each.help}
        for name, change in self.changes:
            by_name[name] = replace(by_name[name], **change)
        return {name: replace(each, positional=False) for name, each in by_name.items()}

    def changed(self, *names: str, **change: Any) -> "OptionSet":
        """A copy for one command, in which these options have other help, bounds or defaults."""
        return replace(self, changes=(*self.changes, *((name, change) for name in names)))

    def only(self, *names: str) -> "OptionSet":
        """A copy for one command, whose help shows only these options."""
        others = (name for name in self.declared.__annotations__ if name not in names)
        return self.changed(*others, hidden=True)

    def among(self, options: Mapping[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in options.items() if name in self.parameters}


def parameters_of(declaration: Callable[..., Any]) -> Iterator[NamedParameter]:
    types, annotated = get_type_hints(declaration), get_type_hints(declaration, include_extras=True)
    for name, each in inspect.signature(declaration).parameters.items():
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            raise TypeError(f"*{name} cannot become a flag; name each parameter")
        outer, *inner = [*_descriptions(annotated.get(name)), Parameter()]
        path = outer.path or next((nested.path for nested in inner if nested.path), None)
        fallback_type = str if each.default in (REQUIRED, None) else type(each.default)
        yield NamedParameter(
            **vars(replace(outer, path=path)),
            name=name,
            annotation=types.get(name, fallback_type),
            default=each.default,
            positional=each.kind is not each.KEYWORD_ONLY,
        )


def _descriptions(annotation: Any) -> Iterator[Parameter]:
    if get_origin(annotation) is Annotated:
        for extra in reversed(annotation.__metadata__):
            if isinstance(extra, Parameter | str):
                yield extra if isinstance(extra, Parameter) else Parameter(extra)
    for inner in get_args(annotation):
        yield from _descriptions(inner)


def flag_of(name: str) -> str:
    """`keep_case` is --keep-case, and `from_` is --from."""
    bare = name[:-1] if name.endswith("_") and keyword.iskeyword(name[:-1]) else name
    return "--" + bare.replace("_", "-")


def usual_flag(name: str) -> str:
    """The flag as users usually type it: "-n" for `order`."""
    return {"order": "-n", "output": "-o"}.get(name) or flag_of(name)


def as_flags(options: Mapping[str, Any]) -> list[str]:
    """Keyword arguments as the words of a command line. Empty values are left out."""
    words: list[str] = []
    for name, value in options.items():
        if value is True:
            words.append(usual_flag(name))
        elif value:
            words += [word for each in as_strings(value) for word in (usual_flag(name), each)]
    return words


def as_strings(value: Any) -> list[str]:
    """A value as it is typed after a flag, once for each item. A mapping gives KEY=VALUE."""
    if isinstance(value, Mapping):
        return [f"{key}={each}" for key, items in value.items() for each in as_strings(items)]
    return list(map(str, value)) if isinstance(value, list | tuple) else [str(value)]


def command_line(command: str, arguments: Sequence[str], options: Mapping[str, Any]) -> str:
    start, flags = ["corpuslab", *command.split()], as_flags(options)
    if any(each.startswith("-") and each != "-" for each in arguments):
        return shell_words([*start, *flags, "--", *arguments])
    return shell_words([*start, *arguments, *flags])


def shell_words(words: Sequence[str]) -> str:
    """Join words, quoting them for this system's shell."""
    if sys.platform != "win32":
        return shlex.join(words)
    return " ".join(
        word if re.fullmatch(r"[\w.:/\\=+-]+", word) else _quoted(word) for word in words
    )


def _quoted(word: str) -> str:
    """Double quotes are the only ones that both cmd and PowerShell know."""
    # A backslash escapes a quotation mark, so any backslashes before one are doubled.
    return '"' + re.sub(r'(\\*)("|\Z)', r"\1\1\2\2", word) + '"'
