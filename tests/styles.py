"""Invented authors, for the tests of stylometry."""

import random


def author(seed, words=400, spread=0.5):
    """Return a function that draws texts from word frequencies that depend on the seed."""
    draw = random.Random(seed)
    weights = [draw.lognormvariate(0, spread) / rank for rank in range(1, words + 1)]
    return lambda size=3000: " ".join(
        draw.choices([f"w{n}" for n in range(words)], weights, k=size)
    )


def in_lines(text, length=10):
    words = text.split()
    return "\n".join(" ".join(words[i : i + length]) for i in range(0, len(words), length))


def rows(result, table):
    return result.to_dict()["tables"][table]
