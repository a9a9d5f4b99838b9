"""The section `distances`: which texts are alike, with a tree and a map."""

from corpuslab.hookspecs import Finding, Study
from corpuslab_plugins.reports.sections import section


@section("Distances", "A tree and a map of three or more texts.")
def distances(study: Study) -> Finding:
    rows, charts, measure = study.distances()
    return Finding(
        f"The most alike are {rows[0]['a']} and {rows[0]['b']}, "
        f"and the least {rows[-1]['a']} and {rows[-1]['b']}.",
        rows,
        charts,
        [
            f"The measure is {measure}. A number on the tree is the percentage of trees from "
            "resampled features that have that branch; under about 70 it is doubtful."
        ],
    )
