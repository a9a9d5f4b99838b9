"""What another plugin's section is given, and what it may raise."""

import math
import sys

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from scipy.stats import chi2_contingency, zscore

import corpuslab
import naive_models
from corpuslab.hookspecs import Points, StudiedText, Study, Symbols, Tree

SECTION = """
@hookimpl
def corpuslab_sections():
    return [Section(name="mine", title="Mine", summary="Mine.", examine=examine)]
"""
CALLS_EVERY_MEMBER = """
import numpy as np

seen = {}

def refusal(member):
    try:
        member()
    except NotApplicableError as error:
        return str(error)

def examine(study):
    text = study.texts[0]
    words, splits = text.symbols("word"), ("counted", "written", "sentences")
    seen.update(
        texts=[each.name for each in study.texts],
        has_reference=study.has_reference,
        seed=study.seed,
        unit=(study.unit, words.unit, text.symbols("char").unit),
        orders=list(study.orders),
        distinctive=study.distinctive(1, 1),
        distances=study.distances(),
        provenance=study.provenance(),
        name=text.name,
        label=text.label,
        groups=dict(study.groups),
        pool=study.pool(study.texts[:2], "both").symbols("word").frequent(1, 1),
        examples=words.examples(np.array([1, 81, 157]), 2, 2),
        symbols=[text.symbols("char", lines).lines()[0] for lines in splits],
        spellings=list(words.spellings),
        ids=words.ids.tolist(),
        line_offsets=words.line_offsets.tolist(),
        lines=words.lines(),
        offsets=[side.tolist() for side in words.offsets()],
        matching=words.matching("[cd]").tolist(),
        vowels=text.symbols("char").vowels().tolist(),
        scripts=dict(words.scripts()),
        frequent=words.frequent(1, 2),
        passages=words.passages(np.array([5]), np.array([6])),
        entropies=words.entropies(2, 1000),
        surprisal=words.surprisal(2).tolist(),
        annotations=refusal(words.annotations),
    )
    return Finding("Done.")
"""
LINE = "The cat! The dog.\n"  # 18 characters


def highlighted(passages):
    return [passage.text[passage.match_start : passage.match_stop] for passage in passages]


@pytest.fixture
def seen(install, write):
    """The value of each member, for three texts that repeat one line 40 times."""
    install("mine", CALLS_EVERY_MEMBER + SECTION)
    texts = [write(LINE * 40, "a.txt"), write("owl owl owl the\n" * 40, "b.txt")]
    reference = write("dog dog dog owl cat\n" * 40, "c.txt")
    options = {"sections": "mine", "split": "line", "no_punctuation": True, "seed": 7}
    assert corpuslab.style(texts, against=reference, **options).summary["findings"] == {
        "mine": "Done."
    }
    return sys.modules["mine"].seen


def test_the_section_calls_every_member(seen):
    members = {name for protocol in (Study, StudiedText, Symbols) for name in vars(protocol)}
    assert set(seen) == {name for name in members if not name.startswith("_")}


def test_a_text_without_tags_says_so(seen):
    assert "parts of speech" in seen["annotations"]


def test_the_study(seen):
    assert (seen["texts"], seen["name"]) == (["a.txt", "b.txt", "c.txt"], "a.txt")
    assert (seen["label"], seen["groups"]) == ("a.txt", {})
    assert (seen["has_reference"], seen["seed"], seen["orders"]) == (True, 7, [1, 3])
    assert seen["unit"] == ("word", "word", "char")
    assert seen["symbols"] == ["the cat the dog", "the cat! the dog.", "the cat!"]
    provenance = seen["provenance"]
    assert provenance["version"] == corpuslab.__version__
    assert [file["name"] for file in provenance["inputs"]] == seen["texts"]
    assert provenance["settings"].items() >= {"seed": 7, "no_punctuation": True}.items()
    assert "--sections mine" in provenance["command"] and "--seed 7" in provenance["command"]


def test_distinctive_ngrams(seen):
    (the, passages), (owl, _) = seen["distinctive"]
    g2 = chi2_contingency([[80, 80], [0, 200]], correction=False, lambda_=0).statistic
    row = {"text": "a.txt", "order": 1, "ngram": "the", "count": 80, "score": g2}
    assert the == pytest.approx(row | {"per_1000": 500, "per_1000_against": 0})
    assert highlighted(passages) == ["The"] * 5
    assert (owl["text"], owl["ngram"], owl["per_1000_against"]) == ("b.txt", "owl", 200)


def test_distances(seen):
    rows, charts, measure = seen["distances"]
    shares = [[1 / 4, 1 / 4, 0, 2 / 4], [0, 0, 3 / 4, 1 / 4], [1 / 5, 3 / 5, 1 / 5, 0]]
    pairs = [("a.txt", "b.txt"), ("a.txt", "c.txt"), ("b.txt", "c.txt")]
    expected = dict(zip(pairs, pdist(zscore(shares), "cosine"), strict=True))
    assert {(row["a"], row["b"]): row["distance"] for row in rows} == pytest.approx(expected)
    assert list(map(type, charts)) == [Tree, Points]
    assert measure == "the cosine distance over the 4 most frequent words"


def test_tokens_and_passages(seen):
    assert (seen["spellings"], seen["ids"]) == (["cat", "dog", "the"], [2, 0, 2, 1] * 40)
    assert seen["line_offsets"] == list(range(0, 161, 4))
    assert seen["lines"] == ["the cat the dog"] * 40
    starts = [18 * line + column for line in range(40) for column in (0, 4, 9, 13)]
    assert seen["offsets"] == [starts, [start + 3 for start in starts]]
    assert seen["matching"] == [True, True, False]
    assert seen["vowels"] == [character in "aeo" for character in " acdeghot"]
    assert seen["scripts"] == {"latin": 1}
    assert [row[:3] for row in seen["frequent"]] == [("the", 80, 0.5), ("cat", 40, 0.25)]
    assert [passage.line for passage in seen["frequent"][1][3]] == [21, 5, 13, 29, 37]
    assert [row[:3] for row in seen["pool"]] == [("owl", 120, 120 / 320)]
    assert highlighted(seen["examples"]) == ["cat! The"] and seen["examples"][0].line == 21
    assert highlighted(seen["passages"]) == ["cat! The"] and seen["passages"][0].line == 2


def test_held_out_scores(seen):
    """The lines are all the same, so each of the five folds trains on 32 of them."""
    line, expected = ["the", "cat", "the", "dog"], []
    for order in 1, 2:
        model = naive_models.Model([line] * 32, "modified-kneser-ney", order)
        expected.append(-np.mean(list(map(math.log2, model.probabilities([line])))))
    assert seen["entropies"] == pytest.approx(expected)
    assert seen["surprisal"] == pytest.approx([expected[1]] * 40)


@pytest.mark.parametrize(
    ("reason", "sentence"),
    [
        ("it has no verse", "This does not apply: it has no verse."),
        ("Latin verse is needed.", "This does not apply: Latin verse is needed."),
        ("", "This does not apply."),
    ],
)
def test_any_reason_gives_a_sentence(install, reason, sentence):
    install("mine", f"def examine(study):\n    raise NotApplicableError({reason!r})\n{SECTION}")
    assert corpuslab.style("essay", sections="mine").summary["findings"] == {"mine": sentence}
