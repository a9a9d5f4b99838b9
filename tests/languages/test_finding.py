"""How a text's language is found, and what is said of it. The texts are model-written."""

import json
import zipfile

import pytest

import corpuslab
from making import lines, tei

TEXTS = {
    "en": "It was late when we came to the inn, and the rain had not stopped since the morning.",
    "fr": "L'homme qui nous a ouvert la porte de l'auberge n'était pas le maître, mais il nous a "
    "dit que la chambre était à nous pour la nuit et que le feu ne manquait pas de bois.",
    "it": "L'uomo che ci ha aperto la porta non era il padrone della locanda, ma ci ha detto "
    "che la camera era per noi e che il fuoco non mancava di legna.",
    "de": "Der Mann, der uns die Tür öffnete, war nicht der Wirt, und er sagte, dass das Zimmer "
    "für uns sei und dass es an Holz nicht fehle.",
    "tr": "Kapıyı açan adam hanın sahibi değildi ve bize bu odanın hazır olduğunu söyledi.",
    "ru": "Мы вышли из дома, и дождь не переставал, а он сказал, что на дороге есть гостиницы.",
    "ja": "宿に着いたのは夜おそくで、雨は朝からやまなかった。",
    "zh": "清晨我们离开港口附近的小旅馆，沿着山路慢慢地往上走。",
    "ko": "우리는 밤늦게 여관에 도착했고 비는 아침부터 그치지 않았다.",
}
FRENCH = TEXTS["fr"]


def language(path, **options):
    return corpuslab.count(path, **options).settings["language"]


@pytest.mark.parametrize("code", TEXTS)
def test_a_sentence_shows_its_language(write, code):
    assert language(write(TEXTS[code])) == code


@pytest.mark.parametrize(
    "text",
    [
        "x y z",
        "rain harbour lantern rope gull tide",
        "Ми вийшли з дому, і дощ не вщухав, а він сказав, що на дорозі є готелі.",
        "Мы выйшлі з дому, і дождж не спыняўся, а ён сказаў, што на дарозе ёсць гатэлі.",
        "Roedd hi'n hwyr pan ddaethom i'r dafarn, a doedd y glaw ddim wedi peidio ers y bore.",
    ],
)
def test_another_language_is_not_guessed(write, text):
    """The sentences are Ukrainian, Belarusian and Welsh."""
    assert language(write(text)) in (None, "uk" if "є" in text else None)


def test_metadata_comes_before_the_text_and_the_option_before_both(cli, write):
    write("l'eau", "a/poem.txt")
    write("file,language\npoem.txt,French\n", "a/metadata.csv")
    assert lines("a", unit="word") == ["l' eau"]
    assert "French (fr, from its metadata)" in cli("count", "a", "--unit", "word").err
    assert lines("a", unit="word", language="en") == ["l'eau"]
    marked = tei("<p>l'eau</p>").replace("<text>", '<text xml:lang="fr-CA">')
    assert lines(write(marked, "a.xml"), unit="word") == ["l' eau"]


def test_a_collection_has_one_rule(write):
    write(FRENCH * 20, "a/novel.txt")
    write("l'eau", "a/poem.txt")
    assert lines("a", unit="word")[-1] == "l' eau"
    assert lines("a", unit="word", where="file=poem.txt") == ["l' eau"]


def test_a_mixed_collection_gets_no_rule_and_a_warning(write):
    write(FRENCH, "a/1.txt")
    write(TEXTS["en"], "a/2.txt")
    result = corpuslab.count("a", unit="word")
    assert result.settings["language"] is None and "several languages" in result.warnings[0]


def test_sides_that_are_cut_by_different_rules_get_a_warning(write):
    a, b = write(FRENCH), write(TEXTS["en"])

    def warned(**options):
        return any("different rules" in w for w in corpuslab.compare(a, b, **options).warnings)

    assert warned(unit="word")
    assert not warned(unit="word", language="fr") and not warned(unit="char")


def test_the_cache_keeps_languages_apart(write):
    path = write("l'eau l'air")
    tokens = [
        corpuslab.count(path, unit="word", language=c).summary["tokens"] for c in ("fr", "en")
    ]
    assert tokens == [4, 2]


def test_an_unknown_code_is_refused(cli):
    cli("count", "harbour", "--language", "frr").assert_refused(2, "frr", "fr")


def test_a_saved_model_keeps_its_language(write):
    probe = write("l'homme")
    for name, tokens in ("auto", 3), ("none", 2):  # with the end of the line
        corpuslab.train(write(FRENCH), unit="word", language=name, save=name)
        assert corpuslab.score(probe, from_=name).summary["tokens"] == tokens


def test_a_model_of_format_1_keeps_the_rule_without_a_language(write):
    corpuslab.train(write("ﬁrst l'eau"), unit="word", language="none", save="new")
    with zipfile.ZipFile("new") as new, zipfile.ZipFile("old", "w") as old:
        about = json.loads(new.read("model.json")) | {"format": 1}
        del about["recipe"]["language"]
        for name in new.namelist():
            old.writestr(name, json.dumps(about) if name == "model.json" else new.read(name))
    result = corpuslab.score(write(f"ﬁrst l'eau\n{FRENCH}"), from_="old")
    assert result.settings["language"] == "none"
    assert corpuslab.score(write("ﬁrst l'eau"), from_="old").summary["oov"] == 0


def test_an_arpa_file_has_no_language_unless_one_is_named(write):
    text = write(FRENCH)
    corpuslab.train(text, unit="word", save="m.arpa")
    assert corpuslab.score(text, from_="m.arpa", unit="word").summary["oov"] == 3
    assert corpuslab.score(text, from_="m.arpa", unit="word", language="fr").summary["oov"] == 0


def test_a_plugin_adds_a_language(install, write):
    install(
        "scots",
        "@hookimpl\ndef corpuslab_languages():\n"
        "    return [Language(name='sco', summary='Scots', function_words=lambda: ['tae'],\n"
        "        claims=lambda sample: 90 * ('tae' in sample), lemmatize=lambda w: w.rstrip('s'))]",
    )
    result = corpuslab.count(write("bairns tae bairn"), layer="lemma", no_stopwords=True)
    (table,) = result.tables.values()
    assert (result.settings["language"], list(table["ngram"])) == ("sco", ["bairn"])


def test_real_files_have_the_right_language_or_none(data):
    udhr = {"Chi": "zh", "Cze": "cs", "Fre": "fr", "Gre": "el", "Jap": "ja", "Rus": "ru"}
    udhr |= {"arb": "ar", "ell": "el", "heb": "he", "hin": "hi", "kor": "ko", "tha": "th"}
    udhr |= {"tur": "tr", "vie": "vi"}
    for path in (data / "udhr").glob("*.txt"):
        assert language(path) == udhr[path.name[:3]]


@pytest.mark.slow
@pytest.mark.parametrize("code", ["en", "ja"])
def test_every_novel_has_the_right_language(data, code):
    assert {language(path) for path in (data / f"novels-{code}").glob("*.txt")} == {code}
