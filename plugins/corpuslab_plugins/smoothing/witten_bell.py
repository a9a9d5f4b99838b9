"""Witten and Bell (1991): p(w | h) = λ c(hw)/c(h) + (1 - λ) p(w | h'), λ = c(h) / (c(h) + u(h))"""

from corpuslab.hookspecs import OrderCounts, Shares, Smoother


def smooth(counts: OrderCounts) -> Shares:
    events = counts.total + counts.followers  # u(h) is the number of distinct symbols after h.
    return Shares(counts.count / events[counts.context], counts.followers / events)


SMOOTHER = Smoother(
    name="witten-bell",
    summary="Gives the lower order more weight where many distinct symbols follow a context.",
    smooth=smooth,
)
