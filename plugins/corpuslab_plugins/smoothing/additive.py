"""Laplace (α = 1) and Lidstone (1920): p(w | h) = (c(hw) + α) / (c(h) + αV)"""

from corpuslab.hookspecs import Option, OrderCounts, Shares, Smoother


def smooth(counts: OrderCounts, alpha: float) -> Shares:
    added = alpha * counts.vocabulary
    total = counts.total + added
    return Shares(counts.count / total[counts.context], added / total, {"alpha": alpha})


SMOOTHER = Smoother(
    name="additive",
    summary="Adds the same amount to every count.",
    options=(Option("alpha", "Added to every count.", 1.0, 0, 1e9, search=(1e-7, 10)),),
    smooth=smooth,
    form="flat",  # The added mass is shared equally by all V symbols, with no lower order.
)
