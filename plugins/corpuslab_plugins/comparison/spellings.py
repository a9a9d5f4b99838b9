"""Warns when a distinctive word is only one edition's spelling of a word that all the texts have.

Two forms are taken for spellings of one word if they differ as editions are known to, if each work
keeps to one of them, and if the works use the one about as often as the other.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
import regex

from corpuslab.counts.ngrams import NgramCounts
from corpuslab.hookspecs import Passage
from corpuslab.runtime.arrays import Integers, tally
from corpuslab.sdk.results import quoted
from corpuslab.texts.tokens import normalise
from corpuslab_plugins.comparison.pair import SIDES, Pair
from corpuslab_plugins.comparison.ranking import Ranking
from corpuslab_plugins.comparison.units import Division

_TOP_ROWS, _NAMED_PAIRS = 100, 5  # rows of each side that are checked; pairs named in the warning
_FEWEST_IN_ALL, _FEWEST_IN_A_WORK = 8, 4  # uses of one form; uses of the two together
_LOYALTY = 0.85  # the least share of a form in the works that prefer it
_COVERAGE = 0.7  # the least share of a form's uses that are in those works
_MAX_RATE_RATIO = 3
_KANA = regex.compile(r"\p{Hiragana}")

# Once accents are gone, these rewrite both spellings of a word to one string. Allowing any small
# edit would not do: "ship" and "shop" keep to their own books too.
_LETTERS = str.maketrans("ѣіѳゐゑをはひふへほぢづっゃゅょ", "еифいえおわいうえおじずつやゆよ")
_LONG_O = dict(zip("あかがさざただなばまやらわ", "おこごそぞとどのぼもよろお", strict=True))
_RESPELLINGS: dict[str, str | Callable[["regex.Match[str]"], str]] = {
    r"\p{Pd}|ъ\b": "",  # to-day; Russian before 1918
    r"æ|œ|ae|oe(?=\w\w)": "e",  # mediaeval, manoeuvre
    r"(?<=\w\wo)u(?=r)|(?<=mo)u(?=ld)": "",  # colour, mould
    r"(?<=\w\w\w)re(?=s?\b)": "er",  # centre
    r"(?<=en)ce(?=s?\b)": "se",  # defence
    r"(?<=ward)s\b|(?<=dg)e(?=ment)|(?<=og)ue\b": "",  # towards, judgement, catalogue
    r"(?<=\bgr)e(?=y)|(?<=\bn)o(?=ught)|o(?=i(?:s|t|ent)\b)": "a",  # grey, nought; French étoit
    r"(?<=\bsh)e(?=w)": "o",  # shew
    r"\ben(?=qu|clos|trust)": "in",  # enquire
    r"xion": "ction",  # connexion
    r"(?<=[ae]n)t(?=s\b)": "",  # French enfans
    r"(?<=t)h(?=u|ei)|(?<=\bgi)e(?=b)": "",  # German thun, giebt
    r"(?<=l)l|(?<=s)s": "",  # travelled; German daß
    r"ie\b|[yj]": "i",  # happie; seyn
    r"v": "u",  # vpon, haue
    r"z": "s",  # realize
    r"c?k": "c",  # publick; German Cultur
    f"[{''.join(_LONG_O)}](?=う)": lambda match: _LONG_O[match[0]],  # やう for よう
}


class Parts(NamedTuple):
    """Texts that may each keep to one spelling: works, or the two sides of a comparison."""

    labels: Sequence[str]
    sizes: Integers
    counts: Callable[[Integers], Integers]  # of some n-grams, with shape (parts, n-grams)

    @classmethod
    def of(cls, divisions: Sequence[Division]) -> "Parts":
        return cls(
            [label for each in divisions for label in each.labels],
            np.concatenate([each.sizes for each in divisions]),
            lambda ids: np.vstack([each.columns(ids).toarray() for each in divisions]),
        )


def spelling_warnings(pair: Pair, ranking: Ranking) -> list[str]:
    tops = [enumerate(ranking.top(side, _TOP_ROWS)[0].tolist()) for side in SIDES]
    ids = np.array([id_ for _, id_ in sorted(chain(*tops))], np.int64)
    sizes = np.array([counts.sum() for counts in pair.counts])
    sides = Parts(pair.names, sizes, lambda at: np.array([counts[at] for counts in pair.counts]))
    works = [Parts.of([side.works for side in pair.sides])] if pair.has_groups else []
    return variant_warnings(
        pair.ngrams, ids, [*works, sides], lambda id_: pair.some_passages(id_, 5)
    )


def variant_warnings(
    ngrams: NgramCounts,
    ids: Integers,
    divisions: Sequence[Parts],
    passages: Callable[[int], list[Passage]],
) -> list[str]:
    """Check these n-grams, the most distinctive first. `passages(id)` quotes a few uses of one."""
    found, reported = [], set[int]()
    if not (pairs := list(_lookalikes(ngrams, ids))):
        return []
    wanted = np.unique(pairs)  # Counting them may take a pass over the text, so it is done once.
    counted = [(parts, parts.counts(wanted)) for parts in divisions]
    for two in pairs:
        if reported.isdisjoint(two.tolist()):
            columns = np.searchsorted(wanted, two)
            splits = (_describe_split(parts, counts[:, columns]) for parts, counts in counted)
            split = next(filter(None, splits), None)
            if split and not any(_is_name(passages(id_)) for id_ in two.tolist()):
                reported.update(two.tolist())
                found.append((ngrams.spell(two), split))
        if len(found) == _NAMED_PAIRS:
            break
    if not found:
        return []
    (forms, split), unit = found[0], ngrams.vocabulary.unit
    likewise = quoted(["/".join(others) for others, _ in found[1:]], unit)
    return [
        f"{quoted(forms, unit)} look like two spellings of one word, and each text keeps to one "
        f"({split}).{likewise and f' The same goes for {likewise}.'} That may be the editions' "
        "doing and not style: leave such rows out, or use texts that were edited alike."
    ]


def _lookalikes(ngrams: NgramCounts, ids: Integers) -> Iterator[Integers]:
    """Yield each of the ids together with that of another n-gram that it may be a spelling of."""
    forms = ngrams.spell(ids)
    # A few characters are not a word, except in Japanese.
    if not (forms and (ngrams.vocabulary.unit == "word" or _KANA.search("".join(forms)))):
        return
    frequent, by_respelling = np.flatnonzero(ngrams.counts >= _FEWEST_IN_ALL), defaultdict(list)
    respelled = _respell(forms)
    if ngrams.vocabulary.unit == "word" and ngrams.order > 1:  # Its words are fewer to respell.
        symbols, wanted = ngrams.symbols(frequent), set(" ".join(respelled).split(" "))
        used = np.flatnonzero(tally(symbols.ravel(), len(ngrams.vocabulary)))
        may_match = np.zeros(len(ngrams.vocabulary), bool)
        words = _respell(ngrams.vocabulary.spell(used[:, None]))[: len(used)]
        may_match[used] = [wanted.issuperset(word.split(" ")) for word in words]
        frequent = frequent[may_match[symbols].all(axis=1)]
    for id_, respelling in zip(frequent.tolist(), _respell(ngrams.spell(frequent)), strict=False):
        by_respelling[respelling].append(id_)
    for id_, respelling in zip(ids.tolist(), respelled, strict=True):
        yield from (np.array([id_, other]) for other in by_respelling[respelling] if other != id_)


def _respell(forms: Sequence[str]) -> list[str]:
    text = normalise("\n".join(forms).casefold(), "NFD")
    text = normalise(regex.sub(r"[\u0300-\u036f]", "", text)).translate(_LETTERS)
    for pattern, replacement in _RESPELLINGS.items():
        text = regex.sub(pattern, replacement, text)
    return text.split("\n")


def _describe_split(parts: Parts, counts: Integers) -> str | None:
    """If the parts keep to one of two forms each, give the counts in a leading part for each."""
    totals, rates = counts.sum(axis=1), []
    for own, other in counts.T, counts.T[::-1]:
        prefers = (own >= other) & (totals >= _FEWEST_IN_A_WORK)
        least = max(_FEWEST_IN_ALL, _LOYALTY * totals[prefers].sum(), _COVERAGE * own.sum())
        if own[prefers].sum() < least:
            return None
        rates.append(totals[prefers].sum() / parts.sizes[prefers].sum())
    if max(rates) > _MAX_RATE_RATIO * min(rates):
        return None
    leading = (counts - counts[:, ::-1]).argmax(axis=0).tolist()
    return "; ".join(
        f"{counts[at, 0]:,} and {counts[at, 1]:,} in {parts.labels[at]}" for at in leading
    )


def _is_name(passages: Sequence[Passage]) -> bool:
    """Whether every one of these uses has a capital. Ann and Anne keep to their books too."""
    written = (passage.text[passage.match_start : passage.match_stop] for passage in passages)
    return all(form != form.lower() for form in written)
