"""Which letters follow which, as a Hinton diagram."""

from typing import Any

import numpy as np

from corpuslab.hookspecs import Finding, Hinton, NotApplicableError, Section, StudiedText, Study
from corpuslab_plugins.reports.sections.each_text import drawn, enough, measured, shown

_PLAIN_KANA = r"[あいうえおかきくけこさしすせそたちつてとな-はひふへほま-もやゆよ-ろわ-ん]"
_MOST_LETTERS, _RAREST = 32, 1e-4


def _measure(text: StudiedText) -> tuple[Hinton, dict[str, Any]]:
    characters = enough(text.symbols("char"), 1000)
    counts, scripts = np.bincount(characters.ids), characters.scripts()
    kana = max(("hiragana", "katakana"), key=lambda name: scripts.get(name, 0))
    is_kana = scripts.get(kana, 0) > 0.2
    eligible = counts * characters.matching(
        rf"(?=\p{{Lo}})\p{{{kana}}}" if is_kana else r"[\p{L} ]"
    )
    eligible[eligible < _RAREST * eligible.sum()] = 0
    eligible += counts.sum() * (eligible > 0) * characters.matching(_PLAIN_KANA)  # They come first.
    # Ids are in the order of the code points, which for kana is that of the gojūon.
    chosen = np.sort(
        np.argsort(-eligible, kind="stable")[
            : min(np.count_nonzero(eligible), 60 if is_kana else _MOST_LETTERS)
        ]
    )
    size, place = len(chosen), np.full(len(counts), -1)
    place[chosen] = np.arange(size)
    first, second = place[characters.ids[:-1]], place[characters.ids[1:]]
    first[characters.line_offsets[1:-1] - 1] = -1
    pairs = np.bincount(
        (first * size + second)[(first >= 0) & (second >= 0)], minlength=size * size
    )
    if not pairs.any():
        raise NotApplicableError("it has no pairs of letters")
    symbols, (left, right) = (
        [characters.spellings[id_] for id_ in chosen.tolist()],
        divmod(int(pairs.argmax()), size),
    )
    figure = Hinton(
        f"Pairs in {text.name}",
        [shown(each, "char") for each in symbols],
        pairs.reshape(size, size).tolist(),
    )
    row = {
        "text": text.name,
        "letters": size,
        "seen_share": (pairs > 0).mean(),
        "commonest": symbols[left] + symbols[right],
    }
    return figure, row


def examine(study: Study) -> Finding:
    found, remarks = measured(study, _measure)
    rows = [row for _, row in found.values()]
    return Finding(
        f"Of the pairs that the {rows[0]['letters']} commonest letters of {rows[0]['text']} could "
        f"form, {rows[0]['seen_share']:.0%} occur.",
        rows,
        [figure for figure, _ in drawn(found, remarks, 2).values()],
        [
            "A square's area is its pair's count. A longer text has more of the rare pairs.",
            *remarks,
        ],
        characters=["commonest"],
    )


SECTION = Section(
    name="hinton",
    title="Pairs of letters",
    summary="A Hinton diagram of the bigrams.",
    examine=examine,
)
