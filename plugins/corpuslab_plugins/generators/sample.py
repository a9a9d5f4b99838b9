"""The default generator: draws each symbol with its probability in the model (Shannon 1948).

top_k and top_p (Holtzman and others 2020) first keep only the likeliest symbols. The symbols that
remain are drawn in proportion to p ** (1 / temperature).
"""

import numpy as np

from corpuslab.hookspecs import Generator, NextSymbols, Option
from corpuslab.runtime.arrays import Integers


def choose(
    next_symbols: NextSymbols,
    random: np.random.Generator,
    temperature: float,
    top_k: int,
    top_p: float,
) -> Integers:
    if temperature and not top_k and top_p == 1:
        return next_symbols.draw(random, max(temperature, 1e-6))
    chosen_ids = []
    for symbols, probabilities in next_symbols.likeliest(top_k if temperature else 1, top_p):
        # Slices, not indexes: the arrays are empty where the model allows no symbol.
        weights = np.cumsum((probabilities / probabilities[:1]) ** (1 / (temperature or 1)))
        drawn = np.searchsorted(weights, random.random() * weights[-1:])
        chosen_ids.append(symbols[drawn[0]] if len(drawn) else -1)  # -1: no symbol is possible
    return np.array(chosen_ids)


GENERATOR = Generator(
    name="sample",
    summary="Draws each symbol by its probability.",
    options=(
        Option("temperature", "Under 1 is more predictable; 0 takes the likeliest.", 1.0, 0, 100),
        Option("top_k", "Draw only from this many of the likeliest symbols; 0 is all.", 0, 0),
        Option("top_p", "Draw only from the likeliest symbols, up to this probability.", 1.0, 0, 1),
    ),
    choose=choose,
)
