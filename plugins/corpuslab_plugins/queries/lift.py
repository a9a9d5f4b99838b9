"""The statistics of `before` and `after`, for each neighbour x of a string S; n is a count.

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
    divisor = np.where(prior > 0, prior, np.nan)
    if (probability := neighbours.predicted) is not None:
        return {"probability": probability, "prior": prior, "lift": probability / divisor}
    distinct, inverse = np.unique(count, return_inverse=True)  # betaincinv is slow.
    low, high = betaincinv(distinct + 0.5, total - distinct + 0.5, [[0.025], [0.975]])[:, inverse]
    probability, high = count / max(total, 1), np.where(count == total, 1, high)
    return {
        "probability": probability,
        "probability_low": low,
        "probability_high": high,
        "prior": prior,
        "lift": probability / divisor,
        "lift_low": low / divisor,
        "lift_high": high / divisor,
    }


def before(neighbours: Neighbours) -> dict[str, Any]:
    import numpy as np

    # A model's probability does not come from these counts, so it has no likelihood.
    is_counted = (neighbours.anywhere > 0) & (neighbours.predicted is None)
    likelihood = neighbours.count / np.where(is_counted, neighbours.anywhere, np.nan)
    columns = list(after(neighbours).items())
    columns.insert([name for name, _ in columns].index("lift"), ("likelihood", likelihood))
    return dict(columns)


BEFORE = Query(
    name="before", summary="Show what stands before a string.", side="before", figures=before
)
AFTER = Query(name="after", summary="Show what stands after a string.", side="after", figures=after)
