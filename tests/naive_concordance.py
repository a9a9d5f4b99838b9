"""A second implementation of word queries, over lists of strings, and random texts to try it on."""

import random
from fnmatch import fnmatchcase

WORDS = ["a", "ab", "abb", "ba", "bab", "c", "ac", "ca", "a-b", "b'c", *"defghijklm"]
QUERIES = ["ab", "a*", "*b", "a*b", "ab|ba", "a*|*b", "a * c", "* ab", "c ab|a*", "*-*", "*", "zz*"]


def random_works(seed, count=4):
    """Each work is a list of lines, and each line a list of words."""
    draws = random.Random(seed)

    def line():
        return draws.choices(WORDS, range(len(WORDS), 0, -1), k=draws.choice([1, 2, 3, 7, 15, 30]))

    return [[line() for _ in range(draws.randint(1, 25))] for _ in range(count)]


def write_works(write, works, folder="works", **metadata):
    """`metadata` has, for each key, a value for each work."""
    for number, lines in enumerate(works):
        write("\n".join(map(" ".join, lines)), f"{folder}/{number}.txt")
    rows = zip(map(str, range(len(works))), *metadata.values(), strict=True)
    write("\n".join(map(",".join, [("file", *metadata), *rows])), f"{folder}/metadata.csv")
    return folder


def spans(line, query):
    """The start and stop of each hit in a line."""
    places = [place.split("|") for place in query.split()]
    return [
        (start, start + len(places))
        for start in range(len(line) - len(places) + 1)
        if all(
            any(fnmatchcase(word, each) for each in place)
            for word, place in zip(line[start:], places, strict=False)
        )
    ]


def hits(works, query):
    """Each hit's work and line number, and the words to its left, in it and to its right."""
    return [
        (work, number, line[:start], line[start:stop], line[stop:])
        for work, lines in enumerate(works)
        for number, line in enumerate(lines, 1)
        for start, stop in spans(line, query)
    ]


def dp(counts, sizes):
    return (
        sum(abs(c / sum(counts) - s / sum(sizes)) for c, s in zip(counts, sizes, strict=True)) / 2
    )


def rows(result, table):
    return result.to_dict()["tables"][table]
