"""What stands before or after a string S, and how much likelier it is there than elsewhere.

    P(x | S) = n(xS) / n(S) = P(x) P(S | x) / P(S),   lift = P(x | S) / P(x)

The interval holds the middle 95% of P(x | S) under Jeffreys's prior, Beta(1/2, 1/2).
"""

from typing import Any

from corpuslab.hookspecs import Neighbours, Query


def after(neighbours: Neighbours) -> dict[str, Any]:
    import numpy as np
    from scipy.special import betaincinv

    count, total = neighbours.count, neighbours.occurrences
    prior = neighbours.anywhere / neighbours.places
    usual = np.where(prior > 0, prior, np.nan)
    if (probability := neighbours.predicted) is not None:
        return {"probability": probability, "prior": prior, "lift": probability / usual}
    counts, kinds = np.unique(count, return_inverse=True)
    low, high = betaincinv(counts + 0.5, total - counts + 0.5, [[0.025], [0.975]])[:, kinds]
    probability, high = count / max(total, 1), np.where(count == total, 1, high)
    return {
        "probability": probability,
        "probability_low": low,
        "probability_high": high,
        "prior": prior,
        "lift": probability / usual,
        "lift_low": low / usual,
        "lift_high": high / usual,
    }


def before(neighbours: Neighbours) -> dict[str, Any]:
    import numpy as np

    # A model's figure does not come from these counts, so it has no such factor.
    is_counted = (neighbours.anywhere > 0) & (neighbours.predicted is None)
    figures = after(neighbours)
    likelihood = neighbours.count / np.where(is_counted, neighbours.anywhere, np.nan)
    return (
        {name: figures[name] for name in figures if "lift" not in name}
        | {"likelihood": likelihood}
        | figures
    )


BEFORE = Query(
    name="before", summary="Show what stands before a string.", side="before", figures=before
)
AFTER = Query(name="after", summary="Show what stands after a string.", side="after", figures=after)
