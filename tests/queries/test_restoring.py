import math
import random
from collections import Counter
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import corpuslab
import naive
import naive_models
from corpuslab_plugins.queries import forward_backward

TRAINING = "abcab\nbca\naab\ncabbc\nba"
GAPS = {"□": (1, 1), "□□": (2, 2), "□{1,2}": (1, 2), "□{0,2}": (0, 2), "□□{0,1}": (1, 2)}


def candidates(*arguments, table="candidates", **options):
    return corpuslab.restore(*arguments, **options).to_dict()["tables"][table]


@pytest.mark.parametrize(
    ("name", "options"),
    [("modified-kneser-ney", {}), ("linear", {"discount": 0.3}), ("additive", {"alpha": 0.1})],
)
@given(
    opening=st.text("abz", max_size=3),
    parts=st.lists(
        st.tuples(st.sampled_from(list(GAPS)), st.text("abc", min_size=1, max_size=3)),
        min_size=1,
        max_size=3,
    ),
    ends_line=st.booleans(),
    order=st.integers(1, 4),
)
def test_it_equals_enumeration(write, name, options, opening, parts, ends_line, order):
    parts[-1] = parts[-1][0], "" if ends_line else parts[-1][1]
    model = naive_models.Model(naive.lines(TRAINING), name, order, **options)
    choices = [
        [
            "".join(s)
            for n in range(GAPS[gap][0], GAPS[gap][1] + 1)
            for s in product("abc", repeat=n)
        ]
        for gap, _ in parts
    ]
    joint = Counter()
    for fillings in product(*choices):
        line = opening + "".join(
            text + after for text, (_, after) in zip(fillings, parts, strict=True)
        )
        probability = math.prod(model.probabilities([list(line)]))
        joint.update(dict.fromkeys(enumerate(fillings, 1), probability))
    total = joint.total() / len(parts)
    damaged = write(opening + "".join(map("".join, parts)))
    found = candidates(
        damaged, train=write(TRAINING), model=name, order=order, set=options, candidates=99
    )
    assert {(row["gap"], row["text"]): row["probability"] for row in found} == pytest.approx(
        {key: value / total for key, value in joint.items()}
    )


def test_neighbouring_gaps_are_also_read_together(write):
    model = naive_models.Model(naive.lines(TRAINING), "modified-kneser-ney", 3)
    joint = {
        f"{x}a{y}": math.prod(model.probabilities([list(f"b{x}a{y}")]))
        for x, y in product("abc", repeat=2)
    }
    best = candidates(write("b□a□"), train=write(TRAINING), order=3, table="together")[0]
    assert best["text"] == max(joint, key=joint.get)
    assert best["probability"] == pytest.approx(max(joint.values()) / sum(joint.values()))


def test_the_places_and_limits_of_the_list(write):
    found = candidates(write("No gap.\n\nOn t□e wall, and t□e"), train="harbour", candidates=2)
    assert [(row["line"], row["gap"], row["rank"]) for row in found] == [
        (3, 1, 1),
        (3, 1, 2),
        (3, 2, 1),
        (3, 2, 2),
    ]
    assert found[0]["example"].startswith("On t[h]e wall")
    allowed = candidates(write("t_e"), train="harbour", gap="_", allow="IO")
    assert {row["text"] for row in allowed} == {"i", "o"}
    assert sum(row["probability"] for row in allowed) == pytest.approx(1)


@pytest.mark.parametrize(
    "options",
    [
        {"no_punctuation": True},
        {"script": "hiragana"},
        {"raw": True},
        {"fold": "width,kana,iteration-marks"},
        {"no_spaces": True},
        {"split": "sentence"},
    ],
)
def test_a_gap_survives_every_recipe(write, options):
    (best,) = candidates(
        write("、あ□{1,2}え。"), train=write("、あいうえ。\n" * 9), candidates=1, **options
    )
    assert best["text"] == "いう"


def test_lost_words(cli, write):
    training = write("the old man came\n" * 5 + "a dog came")
    for options in {}, {"raw": True}, {"script": "latin"}:
        assert (
            candidates(write("the □{1,3} came"), train=training, unit="word", **options)[0]["text"]
            == "old man"
        )
    cli("restore", write("the o□d"), "--unit", "word").assert_refused(1, "inside a word")


def test_a_gap_in_the_training_text_is_never_a_candidate(write):
    training = write("a□b\n" * 9 + "acb")
    corpuslab.train(training, save="m")
    for source in {"train": training}, {"from_": "m"}:
        assert {row["text"] for row in candidates(write("a□b"), **source)} == set("abc")
    assert candidates(training)[0]["text"] == "c"


def test_too_many_fillings_are_a_warning(write, monkeypatch):
    path = write("on th□{2,4}all")
    exact = corpuslab.restore(path, train="harbour")
    monkeypatch.setattr(forward_backward, "_MAX_ARCS_PER_SLOT", 100)
    rough = corpuslab.restore(path, train="harbour")
    assert exact.warnings == [] and "approximate" in rough.warnings[0]


def test_mistakes(cli, write):
    cli("restore", "essay").assert_refused(1, "no □", "--gap")
    for gap in "□{4,2}", "□{0}", "□{2,", "□{999}":
        cli("restore", write(f"a{gap}")).assert_refused(1, "{2,4}")
    cli("restore", write("a□"), "--allow", "z").assert_refused(2, "--allow")
    assert (
        "allows nothing" in cli("restore", write("qz□"), "--train", "essay", "--model", "mle").err
    )


@pytest.mark.slow
def test_nine_in_ten_lost_letters_of_alice(data, write):
    masked, truth = [], []
    for seed in range(20):
        draw = random.Random(seed)
        for line in (data / "textbook/alice.test.txt").read_text().splitlines():
            at = draw.randrange(len(line))
            masked.append(f"{line[:at]}□{line[at + 1 :]}")
            truth.append(line[at])
    found = candidates(
        write("\n".join(masked)), train=data / "textbook/alice.train.txt", candidates=1
    )
    assert sum(row["text"] == true for row, true in zip(found, truth, strict=True)) >= 0.9 * len(
        truth
    )
