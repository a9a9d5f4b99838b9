"""Which texts are alike."""

from corpuslab.hookspecs import Finding, Section, Study


def examine(study: Study) -> Finding:
    rows, figures, measure = study.distances()
    return Finding(
        f"The most alike are {rows[0]['a']} and {rows[0]['b']}, "
        f"and the least {rows[-1]['a']} and {rows[-1]['b']}.",
        rows,
        figures,
        [
            f"The measure is {measure}. A number on the tree is the percentage of trees from "
            "resampled features that have that branch; under about 70 it is doubtful."
        ],
    )


SECTION = Section(
    name="distances",
    title="Distances",
    summary="A tree and a map of three or more texts.",
    examine=examine,
)
