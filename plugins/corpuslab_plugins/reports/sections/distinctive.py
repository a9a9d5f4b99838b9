"""The n-grams that a text uses more than a reference, or than the other texts."""

from corpuslab.hookspecs import Bars, Finding, NotApplicableError, Section, Study
from corpuslab_plugins.reports.sections.each_text import drawn, shown

_LISTED = 8
_LEAST_SCORE = 10.83  # G² at p = 0.001, were the tokens independent


def examine(study: Study) -> Finding:
    found = [each for order in study.orders for each in study.distinctive(order, _LISTED)]
    names = [text.name for text in study.texts]
    found = sorted(
        (each for each in found if each[0]["score"] >= _LEAST_SCORE),
        key=lambda each: names.index(each[0]["text"]),
    )
    if not found:
        raise NotApplicableError("no n-gram differs by more than chance would easily explain")
    rows, passages = zip(*found, strict=True)
    leading: dict[str, dict[str, float]] = {}
    for row in sorted(rows, key=lambda row: -row["score"]):
        leading.setdefault(row["text"], {})[shown(row["ngram"], study.unit)] = row["score"]
    remarks = [
        f"The score is the log-likelihood G², and those under {_LEAST_SCORE} are left out. "
        "Names and topics stand out as much as habits do."
    ]
    first = {name: leading[name] for name in names if name in leading}
    said = [
        f"{name} favours {', '.join(f'“{each}”' for each in list(scores)[:3])}"
        for name, scores in first.items()
    ]
    figures = [
        Bars(f"More typical of {name}", "log-likelihood", {"": dict(list(scores.items())[:10])})
        for name, scores in drawn(first, remarks, 3).items()
    ]
    return Finding(
        "; ".join(said[:3]) + ".",
        rows,
        figures,
        remarks,
        passages,
        characters=["ngram"] * (study.unit == "char"),
    )


SECTION = Section(
    name="distinctive",
    title="Most distinctive",
    summary="What sets each text apart.",
    examine=examine,
)
