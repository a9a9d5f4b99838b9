"""A tokenizer from another package is used wherever words are found."""

import pytest

import corpuslab

ELISION = """
def split(characters, after):
    inside = characters.matching(WORD_CHARACTER) | characters.matching("[']")
    starts = inside & False
    starts[1:] = characters.matching(f"[{{after}}]")[:-1]
    return Words(inside, starts)

@hookimpl
def corpuslab_tokenizers():
    options = (Option("after", "Cut after these.", "'"),)
    return [Tokenizer(name="elision", summary="Mine.", split={split}, options=options,
                      claims={claims}, version={version})]
"""
FRENCH = "L'homme et l'eau, l'homme"


@pytest.fixture
def elision(install):
    def elision(split="split", claims=None, version=1):
        install("mine", ELISION.format(split=split, claims=claims, version=version))

    return elision


def counts(text, **options):
    table = corpuslab.count(text, **options).tables["ngrams"]
    return dict(zip(table["ngram"], table["count"], strict=True))


def test_it_is_used_only_when_named(elision, write):
    elision()
    path = write(FRENCH)
    assert counts(path, unit="word") == {"l'homme": 2, "et": 1, "l'eau": 1}
    assert counts(path, tokenizer="elision") == {"l'": 3, "homme": 2, "eau": 1, "et": 1}
    settings = corpuslab.count(path, tokenizer="elision").settings
    assert (settings["unit"], settings["tokenizer"], settings["after"]) == ("word", "elision", "'")


def test_whole_clauses_taken_as_words_are_warned_of(elision, write):
    elision()
    path = write("天地玄黃宇宙洪荒日月盈昃辰宿列張寒來暑往秋收冬藏")
    [warning] = corpuslab.count(path, tokenizer="elision").warnings
    assert "'elision' counted text without spaces as long words" in warning
    assert not corpuslab.count(path, tokenizer="elision", set={"after": "黃荒"}).warnings
    assert not corpuslab.count(write(FRENCH), tokenizer="elision").warnings


def test_a_query_is_cut_as_the_text_is(elision, write):
    elision()
    path = write(FRENCH)
    hits = corpuslab.kwic(path, "l'homme", tokenizer="elision").tables["hits"]
    assert list(hits["match"]) == ["L'homme", "l'homme"]
    assert corpuslab.kwic(path, "homme", tokenizer="elision").summary["occurrences"] == 2
    after = corpuslab.after(path, "et l'", tokenizer="elision").tables["contexts"]
    assert list(after["context"]) == ["eau"]


def test_its_options_and_version_are_in_the_cache_key(elision, write):
    elision()
    path = write("aba")
    assert counts(path, tokenizer="elision") == {"aba": 1}
    assert counts(path, tokenizer="elision", set={"after": "b"}) == {"ab": 1, "a": 1}
    elision(split="lambda characters, after: split(characters, 'a')", version=2)
    assert counts(path, tokenizer="elision") == {"a": 1, "ba": 1}


def test_a_claim_chooses_it_for_each_file(elision, write):
    elision(claims='lambda characters: 50 * ("l\'" in characters.string())')
    write("l'eau", "both/french.txt"), write("don't", "both/english.txt")
    assert counts("both", unit="word") == {"don't": 1, "l'": 1, "eau": 1}
    assert corpuslab.count("both", unit="word").settings["tokenizer"] == "letter-runs and elision"
    assert counts("both", unit="word", raw=True) == {"don't": 1, "l'eau": 1}


def test_a_saved_model_keeps_it(cli, elision, write):
    elision()
    path = write("aba aba")
    corpuslab.train(path, tokenizer="elision", set={"after": "b"}, order=1, save="m")
    result = corpuslab.score(path, from_="m")
    assert (result.summary["tokens"], result.summary["oov"]) == (5, 0)
    assert (result.settings["tokenizer"], result.settings["after"]) == ("elision", "b")
    cli("score", path, "--from", "m", "--tokenizer", "white-space").assert_refused(2, "--tokenizer")
    cli("score", path, "--from", "m", "--set", "after=a").assert_refused(2, "--set after")


def test_the_methods_paragraph_names_it(elision):
    elision()
    result = corpuslab.style("harbour", tokenizer="elision", sections="methods")
    assert "found by elision" in result.summary["findings"]["methods"]


def test_a_long_text_in_parts_gives_the_same(elision, write, monkeypatch):
    elision()
    monkeypatch.setattr("corpuslab.texts.preparation._CHUNK", 10)
    result = corpuslab.count(write(f"{FRENCH}\n" * 5), tokenizer="elision")
    assert (result.summary["tokens"], result.settings["tokenizer"]) == (35, "elision")


def test_it_warns_in_the_name_of_the_file(elision, write):
    elision(split="lambda c, after: Words(c.matching('a'), None, 'it looks odd', 'Mend it.')")
    result = corpuslab.count(write("a a", "odd.txt"), tokenizer="elision")
    assert result.warnings == ["odd.txt: it looks odd. Mend it."]


@pytest.mark.parametrize("split", ["1 / 0", "Words([True])", "None"])
def test_a_faulty_one_is_named(cli, elision, split):
    elision(split=f"lambda characters, after: {split}")
    cli("count", "essay", "--tokenizer", "elision").assert_refused(1, "'elision' failed")


def test_a_faulty_claim_costs_a_warning(elision, write):
    elision(claims="lambda characters: 1 / 0")
    result = corpuslab.count(write("a b"), unit="word")
    assert result.summary["tokens"] == 2 and "'elision'" in result.warnings[0]


def test_mistakes(cli):
    cli("count", "essay", "--tokenizer", "letter-run").assert_refused(2, "letter-runs?")
    assert "no effect" in cli("count", "essay", "--tokenizer", "white-space", "--unit", "char").err


def test_white_space_keeps_punctuation_without_raw(write):
    assert counts(write("No, no, NO"), tokenizer="white-space") == {"no,": 2, "no": 1}
