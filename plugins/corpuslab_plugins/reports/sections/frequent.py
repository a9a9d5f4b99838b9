"""The most frequent n-grams, each with its passages."""

from corpuslab.hookspecs import Finding, NotApplicableError, Section, Study
from corpuslab_plugins.reports.sections.each_text import enough, measured, shown

_LISTED = 8


def examine(study: Study) -> Finding:
    texts, remarks = measured(study, lambda text: enough(text.symbols(study.unit), 100))
    rows, passages = [], []
    for name, symbols in texts.items():
        for order in study.orders:
            for ngram, count, share, found in symbols.frequent(order, _LISTED):
                if count > 1:
                    rows.append(
                        {
                            "text": name,
                            "order": order,
                            "ngram": ngram,
                            "count": count,
                            "per_1000": 1000 * share,
                        }
                    )
                    passages.append(found)
    if not rows:
        raise NotApplicableError("no n-gram of that length occurs twice")
    first = [
        f"“{shown(str(row['ngram']), study.unit)}”"
        for row in rows[:3]
        if row["text"] == rows[0]["text"]
    ]
    return Finding(
        f"The most frequent in {rows[0]['text']} are {', '.join(first)}.",
        rows,
        remarks=remarks,
        passages=passages,
        characters=["ngram"] * (study.unit == "char"),
    )


SECTION = Section(
    name="frequent", title="Most frequent", summary="The commonest n-grams.", examine=examine
)
