"""How predictable each next character is, in lines that the model has not seen."""

from corpuslab.hookspecs import Curves, Finding, Section, Study
from corpuslab_plugins.reports.sections.each_text import drawn, enough, extremes, measured

_HIGHEST, _FEWEST, _MOST = 5, 1000, 300_000


def examine(study: Study) -> Finding:
    texts, remarks = measured(study, lambda text: enough(text.symbols("char"), _FEWEST))
    # A longer text would give a better model, and so seem more predictable.
    size = min(_MOST, *(len(each.ids) for each in texts.values()))
    found = {
        name: dict(enumerate(each.entropies(_HIGHEST, size), 1)) for name, each in texts.items()
    }
    rows = [
        {"text": name, **{f"order_{n}": value for n, value in bits.items()}}
        for name, bits in found.items()
    ]
    first = found.get(study.texts[0].name)
    return Finding(
        f"Given the {_HIGHEST - 1} characters before it, the bits that it takes to guess one are "
        f"{extremes(rows, f'order_{_HIGHEST}', '.2f')}.",
        rows,
        [Curves("Held-out entropy", "order", "bits a character", drawn(found, remarks))],
        [
            f"Each text is measured on about {size:,} characters, by modified Kneser-Ney. "
            "A larger alphabet needs more bits, so compare only texts in one script.",
            *remarks,
        ],
        headline={"cross_entropy": first[_HIGHEST]} if first else {},
    )


SECTION = Section(
    name="entropy", title="Predictability", summary="Held-out entropy by order.", examine=examine
)
