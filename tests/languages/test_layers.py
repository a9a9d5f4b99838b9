"""`--layer` and `--pos`, from annotated files and from the lemmatizer."""

import pytest
import treebanks

import corpuslab
from making import lower_lines as lines
from making import tei

TOKENS = [("The", "the", "DT"), ("Geese", "goose", "NNS"), ("flew", "fly", "VBD"), (".", ".", ".")]


def conllu(*rows):
    return "".join("\t".join([*row.split(), *"_" * 10][:10]) + "\n" for row in rows) + "\n"


FILES = {
    "a.conllu": conllu(
        "1 The the DET DT", "2 Geese goose NOUN NNS", "3 flew fly VERB VBD", "4 . . PUNCT ."
    ),
    "a.vrt": "<s>\n" + "".join(f"{f}\t{t}\t{lemma}\n" for f, lemma, t in TOKENS) + "</s>\n",
    "a.xml": tei(
        "<p>" + " ".join(f'<w lemma="{m}" pos="{t}">{f}</w>' for f, m, t in TOKENS[:3]) + ".</p>"
    ),
    "a.txt": " ".join(f"{form}/{tag}" for form, _, tag in TOKENS),
}


@pytest.mark.parametrize("name", FILES)
def test_each_annotated_format_gives_its_layers(write, name):
    path, reader = write(FILES[name], name), {"reader": "word-tag"} if name == "a.txt" else {}
    options = {"language": "en", **reader}
    assert lines(path, unit="word", **options) == ["the geese flew"]
    assert lines(path, layer="lemma", **options) == ["the goose fly"]
    tags = "DET NOUN VERB" if name == "a.conllu" else "DT NNS VBD"
    assert lines(path, layer="pos", **options) == [tags]
    for chosen in "NOUN,VERB", "nns,VBD":
        assert lines(path, pos=chosen, **options) == ["geese flew"]
    assert lines(path, pos="DET,VERB", layer="lemma", **options) == ["the", "fly"]
    # Only word/TAG has no lemmas of its own.
    assert ("lemmatizer" in corpuslab.count(path, layer="lemma", **options).settings) == bool(
        reader
    )


def test_a_multiword_token_joins_its_parts(write):
    path = write(conllu("1-2 del", "1 di di ADP", "2 il il DET", "3 mare mare NOUN"), "a.conllu")
    layers = [lines(path, layer=layer, unit="word") for layer in ("form", "lemma", "pos")]
    assert layers == [["del mare"], ["di+il mare"], ["ADP+DET NOUN"]]
    assert lines(path, pos="DET") == ["del"]


@pytest.mark.parametrize(("layer", "query"), [("lemma", "goose"), ("pos", "noun")])
def test_a_passage_keeps_the_files_spelling(write, layer, query):
    (hits,) = corpuslab.kwic(
        write(FILES["a.conllu"], "a.conllu"), query, layer=layer
    ).tables.values()
    assert len(hits) == 1 and "Geese" in list(hits.iloc[0])


@pytest.mark.parametrize(
    ("language", "text", "lemmas"),
    [
        ("en", "The mice weren't thinking", "the mouse be+not think"),
        ("fr", "Les chevaux mangeaient l'herbe", "le cheval manger le herbe"),
        ("it", "nelle case andavano", "in+il casa andare"),
        ("de", "Die Häuser standen", "der haus stehen"),
        ("ru", "Люди читали книги", "человек читать книга"),
    ],
)
def test_the_lemmatizer(write, language, text, lemmas):
    assert lines(write(text), layer="lemma", language=language) == [lemmas]


def test_a_word_is_looked_up_with_its_accents_and_folded_afterwards(write):
    path = write("châteaux étaient")
    assert lines(path, layer="lemma", language="fr", fold="accents") == ["chateau etre"]


def test_each_distinct_word_is_looked_up_once(install, write):
    install(
        "counted",
        "asked = []\n@hookimpl\ndef corpuslab_languages():\n"
        "    return [Language(name='xx', summary='X', lemmatize=lambda w: asked.append(w) or w)]",
    )
    corpuslab.count(write("ab cd ab\n" * 500), layer="lemma", language="xx")
    assert sorted(__import__("counted").asked) == ["ab", "cd"]


def test_a_layer_that_cannot_be_had_names_what_would_give_it(without_extras, cli, write):
    cli("count", "harbour", "--layer", "pos").assert_refused(1, "no parts of speech", "CoNLL-U")
    cli("count", "harbour", "--pos", "NOUN").assert_refused(1, "no parts of speech")
    cli("count", write("x y"), "--layer", "lemma").assert_refused(1, "--language")
    cli("count", write("私 は 犬 だ"), "--layer", "lemma").assert_refused(1, "ja extra")
    cli("count", "harbour", "--layer", "lemma", "--unit", "char").assert_refused(2, "--unit word")


def test_a_mistyped_tag_gets_a_warning(write):
    result = corpuslab.count(write(FILES["a.conllu"], "a.conllu"), pos="NOUN,VREB")
    assert "no part of speech 'VREB'" in result.warnings[0]


def test_the_pos_section(write):
    sentence = FILES["a.conllu"].strip()
    again = "".join(f"{n + 5}{row[1:]}\n" for n, row in enumerate(sentence.split("\n")))
    path = write(f"{sentence}\n{again}\n" * 5, "a.conllu")  # No pair crosses the inner full stop.
    rows = corpuslab.style(path, sections="pos").to_dict()["tables"]["pos"]
    assert {row["tag"]: (row["count"], round(row["share"], 2)) for row in rows} == {
        **dict.fromkeys(["DET", "NOUN", "VERB"], (10, 0.33)),
        **dict.fromkeys(["DET NOUN", "NOUN VERB"], (10, 0.5)),
    }


@pytest.mark.parametrize("name", ["english", "italian", "chinese"])
def test_a_treebanks_layers_are_exact(data, name):
    path = data / f"treebanks/{name}.conllu"
    tokens = [token for _, sentence in treebanks.sentences(path) for token in sentence]
    # A word with no lemma keeps its form.
    tokens = [t._replace(lemma=t.form) if t.lemma == "_" else t for t in tokens]
    for layer in "form", "lemma", "pos":
        found = [word for line in treebanks.lines(path, layer=layer) for word in line]
        assert found == [getattr(token, layer) for token in tokens]


def test_pseudowords_learn_from_the_chosen_words_only(write):
    nouns = ["baba", "bada", "daba", "dabada", "badaba"]
    rows = [f"{n} {word}s {word} NOUN" for n, word in enumerate(nouns, 1)]
    path = write(conllu(*rows, "6 kiki kiki VERB", "7 dada dada VERB"), "a.conllu")
    result = corpuslab.pseudowords(path, layer="lemma", pos="NOUN", length="4-8", count=8, seed=1)
    made = set(result.tables["words"]["word"])
    assert made and set("".join(made)) <= set("abd") and not made & {*nouns, "dada"}
