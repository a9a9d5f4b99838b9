"""What is timed against what. Each group makes its texts only when it is run."""

import json
import math
import re
import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path

import stimuli
import texts
from processes import Command, Job, corpuslab, script

METHODS = (
    "uniform, mle, additive, dirichlet, interpolated, witten-bell, linear, good-turing, absolute, "
    "kneser-ney, modified-kneser-ney, modified-kneser-ney --backoff, stupid-backoff"
)
JSON = ("--format=json", "--top=1")


@dataclass(frozen=True)
class Places:
    data: Path
    scratch: Path
    kenlm: Path | None
    earlier: Path | None  # a Python that has an earlier corpuslab


@dataclass(frozen=True)
class Race:
    """`subject` may take `target` times as long as `yardstick`."""

    yardstick: Job
    subject: Job
    target: float
    agree: Callable[[bytes, bytes], bool] | None = None  # on the two outputs
    most_megabytes: float = math.inf


def same_figures(expected: bytes, output: bytes) -> bool:
    """Those of the yardstick, to five digits."""
    if kenlm := re.findall(rb"(?m)^(?:Perplexity \w+ OOVs|OOVs|Tokens):\s+(\S+)", expected):
        names = "perplexity", "perplexity_without_oov", "oov", "tokens"
        wanted = dict(zip(names, map(float, kenlm), strict=True))
    else:
        wanted = json.loads(expected)["summary"]
    found = json.loads(output)["summary"]
    return all(
        math.isclose(found[name], value, rel_tol=1e-5 * (value % 1 > 0))
        for name, value in wanted.items()
    )


def kenlm(places: Places) -> Iterator[Race]:
    if places.kenlm is None:
        print("skipped: --kenlm names the folder with lmplz and query")
        return
    novels = texts.prepared(places.data / "novels-en", places.scratch, "--no-punctuation")
    training, test = texts.held_out(novels, places.scratch)
    arpa = places.scratch / "model.arpa"
    for unit, target in ("word", 0.5), ("char", 1.0):
        own, held = (
            each if unit == "word" else texts.spaced_characters(each) for each in (training, test)
        )
        lmplz = ["-o", "5", "-S", "1G", "-T", str(places.scratch), "--discount_fallback"]
        peer = Job(
            "KenLM",
            [
                [places.kenlm / "lmplz", *lmplz, "--text", own, "--arpa", arpa],
                [
                    "sh",
                    "-c",
                    'exec "$0" -v summary "$1" < "$2"',
                    places.kenlm / "query",
                    arpa,
                    held,
                ],
            ],
        )
        # As KenLM was given them: code points, or what stands between spaces.
        options = ["--raw", f"--unit={unit}", "-n5", *JSON]
        ours = corpuslab(
            f"score novels-en, {unit} 5-grams", "score", test, "--train", training, *options
        )
        yield Race(peer, ours, target, same_figures, 1500)


def nltk(places: Places) -> Iterator[Race]:
    if not find_spec("nltk"):
        print("skipped: pip install nltk")
        return
    brown = places.data / "brown/brown.txt"
    ours = corpuslab("count brown, bigrams", "count", brown, "-n2", "--raw", *JSON)
    yield Race(script("NLTK", "nltk_peer.py", "count", brown), ours, 1, same_figures)
    training, test = texts.held_out(brown, places.scratch)
    size = len(set(training.read_text("utf-8").split())) + 3  # NLTK's V has <s> too.
    options = ["--unit=word", "-n2", "--model=additive", f"--vocabulary={size}", *JSON]
    ours = corpuslab("score brown, add-one bigrams", "score", test, "--train", training, *options)
    yield Race(script("NLTK", "nltk_peer.py", "score", training, test), ours, 1, same_figures)


def scale(places: Places) -> Iterator[Race]:
    novels = texts.prepared(places.data / "novels-en", places.scratch, "--no-punctuation")
    for name, options in ("count", ["-n3"]), ("train", ["-n5"]):
        tenth, whole = (
            corpuslab(title, name, text, "--unit=word", *options)
            for title, text in (
                ("a tenth of it", texts.a_tenth(novels)),
                (f"{name} novels-en", novels),
            )
        )
        yield Race(tenth, whole, 12)
    few, many = (
        corpuslab(f"style, {files:,} files", "style", folder, "-o", places.scratch / "files.html")
        for files in (100, 1000)
        for folder in [texts.excerpts(places.data, places.scratch / f"{files} excerpts", files)]
    )
    yield Race(few, many, 12)


def archive(places: Places) -> Iterator[Race]:
    small = texts.archive_of_japanese(places.data, places.scratch / "small", 1_700)
    large = texts.archive_of_japanese(places.data, places.scratch / "large", 17_000)
    whole = corpuslab("count -n 3, 17,000 files", "count", large, "-n3")
    yield Race(corpuslab("1,700 files", "count", small, "-n3"), whole, 12, most_megabytes=1500)
    yield Race(script("decoding its files", "decoding.py", large), whole, 10)
    shutil.copytree(small, larger := places.scratch / "larger", dirs_exist_ok=True)
    shutil.copy(large / "16999.txt", larger)
    added = corpuslab("count with one file added", "count", larger, "-n3", warm=True)
    yield Race(corpuslab("its 1,700 files, cold", "count", small, "-n3"), added, 0.5)


def earlier(places: Places) -> Iterator[Race]:
    """Time commands beside an earlier corpuslab, which read the texts anew for each command."""
    if (python := places.earlier) is None:
        print("skipped: --earlier names a Python that has an earlier corpuslab")
        return

    def race(
        name: str, target: float, *arguments: str | Path, first: Command = (), new: Command = ()
    ) -> Race:
        """Time one command in both versions. The current version first runs `first`, untimed, to
        fill its cache. It also gets the flags `new`, which the earlier version does not have."""
        assert python
        before = Job("earlier", [[python, "-P", "-m", "corpuslab", *arguments, *JSON]])
        primer = corpuslab("", *first).commands[0] if first else ()
        return Race(
            before, replace(corpuslab(name, *arguments, *new, *JSON), primer=primer), target
        )

    data, novels = places.data, places.data / "novels-en"
    pair = data / "textbook/alice.txt", data / "brown/brown.txt"
    yield replace(race("compare alice brown, cold", 1.1, "compare", *pair), agree=_same("js"))
    words, same_hits = ("kwic", novels, "--unit=word"), _same("occurrences")
    second = race("a second kwic of novels-en", 1 / 5, *words, "eyes", first=[*words, "hand"])
    yield replace(second, agree=same_hits)
    groups = "compare", novels, "--where-a=author=dickens", "--where-b=author!=dickens"
    yield replace(race("a second compare", 1 / 2, *groups, first=groups), agree=_same("js"))
    known = "attribute", "--known", novels
    yield race("a second attribute", 1 / 2, *known, first=known, new=["--method=delta"])
    large = texts.archive_of_japanese(data, places.scratch / "large", 17_000)
    counting = race("count -n 3, 17,000 files, cold", 0.75, "count", large, "-n3")
    yield replace(counting, agree=_same("tokens", "types"), most_megabytes=1500)
    second = race(
        "a second kwic of them", 1 / 25, "kwic", large, "先生", first=["kwic", large, "猫"]
    )
    yield replace(second, agree=same_hits, most_megabytes=1000)


def commands(places: Places) -> Iterator[Race]:
    data, counter = places.data, _counter(places)
    alice, brown, novels = data / "textbook/alice.txt", data / "brown/brown.txt", data / "novels-en"
    yield Race(
        counter,
        corpuslab("compare alice brown, cold", "compare", alice, brown, *JSON),
        1.25,
        _same_totals,
    )
    warm = corpuslab("count -n 3 novels-en, warm", "count", "-n3", novels, warm=True)
    yield Race(corpuslab("the same, cold", "count", "-n3", novels), warm, 1 / 3, bytes.__eq__)
    clean = texts.prepared(data / "novels-ja", places.scratch, "--keep-case")
    raw = corpuslab("count novels-ja as published", "count", "--format=csv", data / "novels-ja")
    yield Race(corpuslab("its clean text", "count", "--format=csv", clean), raw, 3, bytes.__eq__)
    options = ["--unit=word", "--count=5800", "--seed=0", "--format=csv"]
    yield Race(counter, corpuslab("generate 100,000 words", "generate", brown, *options), 5)
    attributing = corpuslab("attribute novels-en", "attribute", "--known", novels)
    yield Race(counter, attributing, 10, most_megabytes=600)
    options = ["--known", str(novels), "--method=classifier"]
    yield Race(counter, corpuslab("the same by the classifier", "attribute", *options), 30)
    novel, report = novels / "dickens_bleak.txt", places.scratch / "a.html"
    yield Race(counter, corpuslab("style of Bleak House", "style", novel, "-o", report), 8)


def pseudowords(places: Places) -> Iterator[Race]:
    for code, name in stimuli.LISTS.items():
        if not (path := Path("/usr/share/dict", name)).exists():
            print(f"skipped: Debian's word list {name} is not installed")
            continue
        if code == "en":
            free = corpuslab("1,000 pseudo-words", "pseudowords", path, "--count=1000")
            yield Race(_counter(places), free, 5)
        like = (f"--like={word}" for word in stimuli.targets(path, 0))
        yield Race(
            _counter(places), corpuslab(f"500 matched, {name}", "pseudowords", path, *like), 10
        )


def concordance(places: Places) -> Iterator[Race]:
    """Time commands on the cached novels beside a plain concordance."""

    def job(command: str, *arguments: str) -> Job:
        line: Command = command, places.data / "novels-en", *arguments, "--unit=word"
        return corpuslab(" ".join([command, *arguments]), *line, warm=True)

    # A wildcard also puts the joint vocabulary in the cache.
    plain = replace(job("kwic", "eye"), primer=job("kwic", "hand*").commands[0])
    for query in "the", "*ing":
        yield Race(plain, job("kwic", query, "--sort=R1,R2"), 2)
        yield Race(plain, job("collocates", query), 2)
        yield Race(plain, job("trend", query), 2)
        yield Race(plain, job("count", "-n3", f"--containing={query}"), 2)
    yield Race(plain, job("count", "--by=author"), 2)


def structure(places: Places) -> Iterator[Race]:
    counter, novels = _counter(places), sorted(places.data.glob("novels-en/*.txt"))
    known = [f"--known={novel}" for novel in novels[:24]]
    for job in (
        corpuslab("cluster 24 novels", "cluster", *novels[:24]),
        corpuslab("the same in chunks", "cluster", *novels[:24], "--chunk=5000"),
        corpuslab(
            "the same, infinite", "cluster", *novels[:24], "--chunk=5000", "--method=infinite"
        ),
        corpuslab("hands of Bleak House", "hands", novels[24]),
        corpuslab("the same with 24 known novels", "hands", novels[24], *known),
        corpuslab("the same, neural", "hands", novels[24], *known, "--emission=neural"),
        corpuslab("classes of Bleak House", "classes", novels[24]),
        corpuslab("the same for words", "classes", novels[24], "--unit=word"),
    ):
        yield Race(counter, job, 20)


def methods(places: Places) -> Iterator[Race]:
    training, test = texts.held_out(places.data / "brown/brown.txt", places.scratch)
    for name in METHODS.split(", "):
        options = ["--unit=word", "-n5", "--model", *name.split()]
        job = corpuslab(f"score brown, {name}", "score", test, "--train", training, *options)
        yield Race(_counter(places), job, 4)


def sampled(places: Places) -> Iterator[Race]:
    book, brent = places.data / "textbook", places.data / "brent/br-phono.txt"
    training, test = texts.held_out(brown := places.data / "brown/brown.txt", places.scratch)
    alice = book / "alice.test.txt", "--train", book / "alice.train.txt"
    for job in (
        corpuslab(
            "pitman-yor, brown",
            "score",
            test,
            "--train",
            training,
            "--unit=word",
            "--model=pitman-yor",
        ),
        corpuslab("variable-order, alice", "score", *alice, "--model=variable-order"),
        corpuslab("segment brent", "segment", brent, "--gold", brent, "--raw"),
        corpuslab(
            "segment ginga", "segment", book / "ginga.txt", "--gold", book / "ginga.split.txt"
        ),
    ):
        yield Race(_counter(places), job, 100, most_megabytes=2000)
    line, jobs = "".join(brown.read_text("utf-8").split()), []
    for size in 20_000, 200_000:
        (path := places.scratch / f"{size}.txt").write_text(line[:size], "utf-8")
        jobs.append(corpuslab(f"segment a line of {size:,}", "segment", path, "--set=sweeps=30"))
    yield Race(jobs[0], jobs[1], 12)


def _counter(places: Places) -> Job:
    pair = places.data / "textbook/alice.txt", places.data / "brown/brown.txt"
    return script("the Counter script", "counter.py", *pair)


def _same(*names: str) -> Callable[[bytes, bytes], bool]:
    def agree(*outputs: bytes) -> bool:
        expected, found = (json.loads(output)["summary"] for output in outputs)
        return all(math.isclose(expected[name], found[name]) for name in names)

    return agree


def _same_totals(expected: bytes, output: bytes) -> bool:
    found = json.loads(output)["summary"]
    return list(map(int, expected.split())) == [found["tokens_a"], found["tokens_b"]]


GROUPS = {
    each.__name__: each
    for each in (
        kenlm,
        nltk,
        scale,
        archive,
        earlier,
        commands,
        concordance,
        pseudowords,
        structure,
        methods,
        sampled,
    )
}
