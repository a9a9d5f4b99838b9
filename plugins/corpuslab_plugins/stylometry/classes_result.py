"""Builds the result of `classes`: each symbol's class, the transitions, and a Hinton diagram."""

import math

import numpy as np

from corpuslab.hookspecs import Hinton
from corpuslab.runtime.arrays import Integers
from corpuslab.sdk import Result, Session
from corpuslab.sdk.results import (
    EXAMPLE_COLUMNS,
    Cells,
    Column,
    Layout,
    Table,
    example_cells,
    format_ngram,
    ngram_column,
    ngram_noun,
    quantity,
)
from corpuslab.sdk.texts import Corpus
from corpuslab.texts.tokens import matching, normalise
from corpuslab_plugins.stylometry.symbol_classes import STARTS, SymbolClasses

_LISTED, _CHARTED = 12, 40  # the commonest symbols: of a class in the overview; of all in the chart
_TOKENS_FOR_A_PARAMETER = 20  # With fewer, the text is too short.
_COVERAGE = 0.99  # The parameters are counted for the commonest types that make up this share.
_LETTER, _MIN_SHARE_OF_VOWELS = r"[^\s\p{P}\p{N}]", 0.25
_MIN_ALTERNATION, _MAX_ALPHABET, _MIN_AGREEING = 1.2, 100, 2


def build_result(session: Session, corpus: Corpus, found: SymbolClasses) -> Result:
    counts, unit, states = found.counts, session.unit, len(found.transitions)
    best, by_count = found.shares.argmax(axis=1), np.argsort(-counts, kind="stable")
    spellings = corpus.text.vocabulary.spell(np.arange(len(counts))[:, None])
    shown = list(map(format_ngram, spellings)) if unit == "char" else spellings
    members = [by_count[best[by_count] == state] for state in range(states)]
    sizes = counts @ found.shares / counts.sum()  # each class's share of the tokens
    noun = ngram_noun(unit, 1)

    def listed(ids: Integers) -> str:
        return " ".join(
            [shown[id_] for id_ in ids[:_LISTED].tolist()] + ["…"] * (len(ids) > _LISTED)
        )

    def fetch(limit: int) -> Cells:
        ids = by_count[:limit]
        at = corpus.examples.choose(corpus.ids, ids, lambda places: (places, places), counts)
        return {
            "symbol": [spellings[id_] for id_ in ids.tolist()],
            "class": (best[ids] + 1).tolist(),
            "probability": found.shares[ids, best[ids]].tolist(),
            "count": counts[ids].tolist(),
            **example_cells(corpus.passages(at, at)),
        }

    columns = (
        ngram_column("symbol", unit),
        Column("class", "integer"),
        Column("probability", "share"),
        Column("count", "integer"),
    )
    overview = [
        {"class": state + 1, "share": float(sizes[state]), "symbols": listed(ids)}
        | {f"to_{after + 1}": float(value) for after, value in enumerate(found.transitions[state])}
        for state, ids in enumerate(members)
    ]
    overview_columns = (
        Column("class", "integer"),
        Column("share", "share", "tokens"),
        Column("symbols", "text"),
        *(
            Column(f"to_{n + 1}", "share", f"then {n + 1}", on_screen=states <= 4)
            for n in range(states)
        ),
    )
    sentence = (
        f"The {len(counts):,} different {noun}s of {corpus.name} were sorted into {states} classes."
    )
    if (vowels := _vowel_class(corpus, found)) is not None:
        letters = members[vowels][matching(corpus.spellings, _LETTER)[members[vowels]]]
        sentence = (
            f"The {noun}s of {corpus.name} fall into two classes that tend to alternate. If the "
            "script is an alphabet that writes its vowels, they are probably "
            f"{listed(letters)} (class {vowels + 1})."
        )
    notes = []
    if vowels is None and unit == "char" and states == 2:
        removable = {"--no-spaces": r"\s", "--no-punctuation": r"\p{P}"}
        flags = [flag for flag, kind in removable.items() if matching(corpus.spellings, kind).any()]
        if flags:
            notes.append(
                f"No class looks like the vowels. If you expect one, try {' '.join(flags)}."
            )
    session.warn(*_warnings(corpus.name, found, noun))
    charted = sorted(by_count[:_CHARTED].tolist(), key=lambda id_: best[id_])
    chart = Hinton(
        f"The classes of the commonest {noun}s",
        [shown[id_] for id_ in charted],
        found.shares[charted].T.tolist(),
        rows=[str(state + 1) for state in range(states)],
        x_label="a row is a class, and a square's area is the share of a symbol's uses in it",
    )
    summary = {
        "states": states,
        "tokens": int(counts.sum()),
        "cross_entropy": -found.log_likelihood / counts.sum() / math.log(2),
        "starts_agreeing": found.agreeing,
    }
    meanings = {
        "cross_entropy": "bits per token under the model, on the text that it learnt from",
        "starts_agreeing": f"how many of the {STARTS} random starts found these classes",
    }
    return session.result(
        sentence,
        summary=summary,
        tables={
            "classes": Table(
                "The commonest first", columns + EXAMPLE_COLUMNS, len(counts), fetch, ranking=True
            ),
            "states": Table.from_rows(
                "The classes, and which follows which", overview_columns, overview
            ),
        },
        _layout=Layout(
            tuple(notes), meanings, in_sentence=("states", "tokens"), charts=lambda: [chart]
        ),
    )


def _vowel_class(corpus: Corpus, found: SymbolClasses) -> int | None:
    """Of two alternating classes of an alphabet, return the one with fewer common letters."""
    counts, best = found.counts * matching(corpus.spellings, _LETTER), found.shares.argmax(axis=1)
    common = np.flatnonzero(counts > counts.sum() / 1000).tolist()
    is_two = len(found.transitions) == 2 and found.agreeing >= _MIN_AGREEING
    if not is_two or corpus.text.vocabulary.unit != "char" or len(common) > _MAX_ALPHABET:
        return None
    # If classes followed each other at random, the two chances of a switch would sum to 1.
    if found.transitions[0, 1] + found.transitions[1, 0] < _MIN_ALTERNATION:
        return None
    # Accents are left out, or Vietnamese would have more vowels than consonants.
    bases = {(best[id_], normalise(corpus.spellings[id_], "NFD")[0].lower()) for id_ in common}
    letters = np.bincount([state for state, _ in bases], minlength=2)
    vowels = int(letters.argmin())
    is_frequent = counts[best == vowels].sum() >= _MIN_SHARE_OF_VOWELS * counts.sum()
    return vowels if is_frequent and letters.min() < letters.max() else None


def _warnings(name: str, found: SymbolClasses, noun: str) -> list[str]:
    counts, warnings = -np.sort(-found.counts), []
    common = int(np.searchsorted(np.cumsum(counts), _COVERAGE * counts.sum())) + 1
    if counts.sum() < (
        needed := _TOKENS_FOR_A_PARAMETER * len(found.transitions) * min(common, 500)
    ):
        warnings.append(
            f"{name} is too short: it has {quantity(int(counts.sum()), noun)}, and these classes "
            f"need about {needed:,}. They may be accidents. Give more text."
        )
    if found.agreeing < _MIN_AGREEING:
        warnings.append(
            f"The {STARTS} random starts disagree: only the best found these classes, so others "
            "may fit as well. Try another --seed, or another number of --states."
        )
    return warnings
