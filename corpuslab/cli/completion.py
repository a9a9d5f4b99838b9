"""Completion with the Tab key: a script for each shell, and the answers that it asks for.

A script passes the unfinished line to `completion --line`. The answer is "files" or "no-files",
then one candidate on each line. After "files" the shell adds file names, which it can quote best.
"""

import shlex
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from corpuslab.cli.delivery import output_parameters
from corpuslab.hookspecs.registry import KINDS, PluginRegistry
from corpuslab.runtime.errors import CorpuslabError
from corpuslab.runtime.parameters import NamedParameter
from corpuslab.sdk.commands import Declaration, Group

Entries = Callable[[str | None], Mapping[str, Declaration | Group]]
"""Given a group's name, returns its subcommands. Given None, returns the top-level commands."""

_BASH = r"""_corpuslab() {
    local word answer=()
    while IFS= read -r word; do answer+=("$word"); done < <(
        "${1/#\~/$HOME}" completion bash --line="${COMP_LINE:0:COMP_POINT}" 2>/dev/null
    )
    COMPREPLY=("${answer[@]:1}")
    [[ ${answer[0]} == files ]] || return 0
    compopt -o filenames 2>/dev/null
    # With no name to offer, -o default leaves the files and their quoting to bash.
    if ((${#COMPREPLY[@]})); then
        while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$2")
    else
        compopt -o default 2>/dev/null
    fi
}
# The bash of macOS has no compopt, so there files are always the fallback.
if type compopt >/dev/null 2>&1; then
    complete -F _corpuslab corpuslab
else
    complete -o default -F _corpuslab corpuslab
fi
"""
_ZSH = r"""_corpuslab() {
    local line="${words[1,CURRENT-1]} $QIPREFIX$PREFIX" offered=1
    local -a answer=(${(f)"$(${~words[1]} completion zsh --line="$line" 2>/dev/null)"})
    compset -P 1 '--*='
    compadd -- "${(@)answer[2,-1]}" && offered=0
    [[ $answer[1] == files ]] && _files && offered=0
    return offered
}
(( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
compdef _corpuslab corpuslab
"""
_FISH = r"""function _corpuslab
    set -l program (commandline -opc)[1]
    set -l line (commandline -pc | string collect)
    set -l answer ($program completion fish --line=$line 2>/dev/null)
    set -l token (commandline -tc)
    set -l flag (string match -r -- '^--[^=]*=' $token)
    for word in $answer[2..]
        echo "$flag$word"
    end
    if test "$answer[1]" = files
        # A command that has no completions of its own gets those of files.
        complete -C "_corpuslab_no_such_command $token"
    end
end
complete -c corpuslab -e
complete -c corpuslab -f -a '(_corpuslab)'
"""
SCRIPTS = {"bash": _BASH, "zsh": _ZSH, "fish": _FISH}


def answer(line: str, entries: Entries, registry: PluginRegistry) -> str:
    """Complete `line`, which ends at the cursor. In `--flag=value`, only the value is completed."""
    # "\0" marks the cursor, so that a line which ends in a space still has an unfinished word.
    *earlier_words, unfinished = _shell_words(line + "\0")
    earlier_words, unfinished = earlier_words[1:], unfinished.removesuffix("\0")
    if unfinished.startswith("--") and "=" in unfinished:
        flag, unfinished = unfinished.split("=", 1)
        earlier_words.append(flag)
    try:
        expected = _expected(earlier_words, unfinished, entries)
    except CorpuslabError:  # The command's declaration is faulty. Running it will show the error.
        expected = []
    has_files = isinstance(expected, NamedParameter) and bool(expected.path)
    if isinstance(expected, NamedParameter):
        expected = _values(expected, unfinished, registry)
    lines = ["files" if has_files else "no-files"]
    lines += [word for word in expected if word.startswith(unfinished)]
    return "".join(f"{each}\n" for each in lines)


def _shell_words(line: str) -> list[str]:
    """Like `shlex.split`, but the last word may have a quotation mark that is still open."""
    lexer, words = shlex.shlex(line, posix=True), list[str]()
    lexer.whitespace_split, lexer.commenters = True, ""
    with suppress(ValueError):
        for word in lexer:
            words.append(word)
        return words
    return [*words, lexer.token]


def _expected(
    earlier_words: Sequence[str], unfinished: str, entries: Entries
) -> list[str] | NamedParameter:
    """Return the commands or flags that may come next, or the parameter whose value comes next."""
    entry: Declaration | Group | None = None
    flags: dict[str, NamedParameter] = {}
    open_option, position, only_arguments = None, 0, False  # An open option awaits its value.
    for word in earlier_words:
        if open_option:
            open_option = None
        elif word == "--":
            only_arguments = True
        elif word.startswith("-") and word != "-" and not only_arguments:
            open_option = flags[word] if word in flags and flags[word].type is not bool else None
        elif isinstance(entry, Declaration):
            position += 1
        elif (entry := entries(entry.name if entry else None).get(word)) is None:
            return []
        elif isinstance(entry, Declaration):
            options = [*entry.parameters.values(), *output_parameters(entry)]
            flags = {flag: each for each in options for flag in each.flags if not each.hidden}

    if open_option:
        return open_option
    if unfinished.startswith("-") and not only_arguments:
        return [*(flags if entry else ("--version", "--debug")), "-h", "--help"]
    if not isinstance(entry, Declaration):
        return list(entries(entry.name if entry else None))
    arguments = [each for each in entry.own_parameters if each.positional]
    return next((each for n, each in enumerate(arguments) if n == position or each.is_repeated), [])


def _values(parameter: NamedParameter, unfinished: str, registry: PluginRegistry) -> list[str]:
    words = [*parameter.allowed, *(parameter.suggest() if parameter.suggest else ())]
    if parameter.plugin:
        words += [each.name for each in registry.all(KINDS[parameter.plugin])]
    if parameter.path == "text":
        from corpuslab.corpus import catalogue, library

        words += sorted({*library.names(), *catalogue.samples()})
    earlier_items = unfinished[: unfinished.rfind(",") + 1] if "[," in parameter.metavar else ""
    return [earlier_items + word for word in words]
