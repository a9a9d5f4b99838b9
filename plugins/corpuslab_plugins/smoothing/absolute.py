"""Ney, Essen and Kneser (1994): p(w | h) = (c(hw) - D)/c(h) + D u(h)/c(h) p(w | h')

h' is the context h without its oldest symbol, and u(h) is the number of distinct symbols after h.
By default, each order's D is n(1) / (n(1) + 2 n(2)), where n(r) n-grams occur r times.
"""

from corpuslab.hookspecs import Option, OrderCounts, Shares, Smoother

DISCOUNT = Option("discount", "Taken from every count.", None, 0, 1, search=(0.01, 1))


def smooth(counts: OrderCounts, discount: float | None) -> Shares:
    note = ""
    if discount is None:
        _, once, twice = counts.spectrum(2)
        discount = once / (once + 2 * twice) if once and twice else 0.5
        note = "" if once and twice else "n(1) or n(2) is 0, so the discount falls back to 0.5"
    kept = (counts.count - discount) / counts.total[counts.context]
    return Shares(kept, discount * counts.followers / counts.total, {"discount": discount}, note)


SMOOTHER = Smoother(
    name="absolute",
    summary="Takes the same amount from every count.",
    options=(DISCOUNT,),
    smooth=smooth,
)
