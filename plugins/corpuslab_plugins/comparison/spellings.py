"""Warns when a distinctive word is only one edition's spelling of a word that all the texts have.

Two forms are taken for spellings of one word if they differ as editions are known to, if each work
keeps to one of them, and if the works use the one about as often as the other.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count
from typing import NamedTuple

import numpy as np
import regex

from corpuslab.runtime.arrays import Integers
from corpuslab.sdk.results import join_with_and, quoted
from corpuslab.texts.tokens import normalise
from corpuslab_plugins.comparison.pair import SIDES, Pair
from corpuslab_plugins.comparison.ranking import Ranking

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


class _Variants(NamedTuple):
    forms: list[str]
    works: list[str]  # for each form, the work that has most of it
    counts: list[list[int]]  # for each of those works, its count of each form


def spelling_warnings(pair: Pair, ranking: Ranking) -> list[str]:
    if not (found := list(_variants(pair, ranking))):
        return []
    first, others = found[0], found[1:_NAMED_PAIRS]
    counts = [
        f"{a:,} and {b:,} in {work}" for work, (a, b) in zip(first.works, first.counts, strict=True)
    ]
    likewise = join_with_and([quoted(["/".join(each.forms)], pair.unit) for each in others])
    return [
        f"{quoted(first.forms, pair.unit)} look like two spellings of one word, and each text "
        f"keeps to one ({'; '.join(counts)}).{likewise and f' So do {likewise}.'} That may be the "
        "editions' doing and not style: leave such rows out, or use texts that were edited alike."
    ]


def _variants(pair: Pair, ranking: Ranking) -> Iterator[_Variants]:
    tops = [zip(count(), *ranking.top(side, _TOP_ROWS)) for side in SIDES]
    # A few characters are not a word, except in Japanese.
    rows = [row[1:] for row in sorted(chain(*tops)) if pair.unit == "word" or _KANA.search(row[2])]
    if not rows:
        return
    ids = np.flatnonzero(pair.index.ngrams.counts >= _FEWEST_IN_ALL)
    forms, reported = pair.index.ngrams.spell(ids), set[int]()
    by_respelling = defaultdict(list)
    for index, respelling in enumerate(_respell(forms)):
        by_respelling[respelling].append(index)
    for (id_, form), respelling in zip(rows, _respell([form for _, form in rows]), strict=True):
        for index in by_respelling[respelling]:
            two = np.array([id_, ids[index]])
            if id_ == ids[index] or reported & set(two.tolist()):
                continue
            if (split := _split_by_work(pair, two)) and not any(_is_name(pair, i) for i in two):
                reported.update(two.tolist())
                yield _Variants([form, forms[index]], *split)


def _respell(forms: Sequence[str]) -> list[str]:
    text = normalise("\n".join(forms).casefold(), "NFD")
    text = normalise(regex.sub(r"[\u0300-\u036f]", "", text)).translate(_LETTERS)
    for pattern, replacement in _RESPELLINGS.items():
        text = regex.sub(pattern, replacement, text)
    return text.split("\n")


def _split_by_work(pair: Pair, two: Integers) -> tuple[list[str], list[list[int]]] | None:
    """If works, or else whole sides, keep to one form each, return a leading one for each form."""
    by_side = np.array([counts[two] for counts in pair.counts])
    divisions = [(pair.names, by_side, np.array([counts.sum() for counts in pair.counts]))]
    if pair.has_groups:
        works = [side.works for side in pair.sides]
        labels = [label for each in works for label in each.labels]
        by_work = np.vstack([each.by_ngram[:, two].toarray() for each in works])
        divisions.insert(0, (labels, by_work, np.concatenate([each.sizes for each in works])))
    for labels, counts, sizes in divisions:  # `counts` has shape (works or sides, 2).
        totals, rates = counts.sum(axis=1), []
        for own, other in counts.T, counts.T[::-1]:
            prefers = (own >= other) & (totals >= _FEWEST_IN_A_WORK)
            least = max(_FEWEST_IN_ALL, _LOYALTY * totals[prefers].sum(), _COVERAGE * own.sum())
            if own[prefers].sum() >= least:
                rates.append(totals[prefers].sum() / sizes[prefers].sum())
        if len(rates) == 2 and max(rates) <= _MAX_RATE_RATIO * min(rates):
            leading = (counts - counts[:, ::-1]).argmax(axis=0)
            return [labels[row] for row in leading], counts[leading].tolist()
    return None


def _is_name(pair: Pair, id_: int) -> bool:
    """Whether a few uses of a form all have a capital. Ann and Anne keep to their books too."""
    positions = np.flatnonzero(pair.index.ids == id_)
    passages = pair.passages(positions[:: len(positions) // 5 + 1], pair.index.ngrams.order)
    written = (passage.text[passage.match_start : passage.match_stop] for passage in passages)
    return all(form != form.lower() for form in written)
