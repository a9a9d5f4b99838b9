"""Where words start and end in each language, and `--keep-punctuation`."""

import unicodedata

import pytest
import treebanks

import corpuslab
from making import lower_lines as lines


def words(path, **options):
    return " ".join(lines(path, unit="word", **options))


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("fr", "L’eau qu’il boit aujourd’hui", "l' eau qu' il boit aujourd'hui"),
        ("fr", "jusqu'à quelqu'un, presqu'île", "jusqu' à quelqu'un presqu'île"),
        ("fr", "d'aujourd'hui, l'«eau», va-t'en", "d' aujourd'hui l' eau va-t' en"),
        ("it", "dell'acqua, un po' e vent'anni", "dell' acqua un po' e vent' anni"),
        ("ca", "l'aigua del col·legi, porta'l", "l' aigua del col·legi porta 'l"),
        ("en", "o'clock d'Urberville don't", "o'clock d'urberville don't"),
        ("tr", "İnsan insan IŞIK ışık", "insan insan ışık ışık"),
        ("az", "QIZ İki", "qız iki"),
        ("en", "İstanbul ﬁrst oﬃce IS", "istanbul first office is"),
        ("grc", "δ᾽ δʼ δ᾿ δ’ δ'", "δ δ δ δ δ"),
        ("he", 'צה״ל ג׳ירפה צה"ל', 'צה״ל ג׳ירפה צה"ל'),
        ("bo", "བཀྲ་ཤིས བདེ་ལེགས ཡིན", "བཀྲ་ཤིས བདེ་ལེགས ཡིན"),
        ("none", "İ ﬁrst l'eau col·legi", "i̇ ﬁrst l'eau col legi"),
    ],
)
def test_words(write, language, text, expected):
    assert words(write(text), language=language) == expected
    assert words(write(unicodedata.normalize("NFD", text)), language=language) == expected


def test_greeks_elision_marks_are_one_character(write):
    assert lines(write("δ᾽ δʼ δ᾿ δ’ δ'")) == ["δ' δ' δ' δ' δ'"]


def test_a_search_is_cut_as_the_text_is_and_shows_its_spelling(write):
    path = write("Voici L’Homme et un homme, la ﬁn.")
    for query, count in ("homme", 2), ("l'homme", 1), ("l'", 1), ("fin", 1):
        result = corpuslab.kwic(path, query, unit="word", language="fr")
        assert result.summary["occurrences"] == count, query
    (hits,) = result.tables.values()
    assert "ﬁn" in list(hits.iloc[0])


def test_turkish_lower_case_holds_for_characters_and_searches(write):
    path = write("ISLAK İp")
    assert lines(path, language="tr") == ["ıslak ip"]
    assert corpuslab.kwic(path, "Islak", language="tr").summary["occurrences"] == 1


def test_punctuation_as_words(write, cli):
    path = write("Well, don't go. Go on!")
    assert lines(path, keep_punctuation=True) == ["well , don't go . go on !"]
    (pairs,) = corpuslab.count(path, keep_punctuation=True, order=2).tables.values()
    assert "go go" not in set(pairs["ngram"]) and "go ." in set(pairs["ngram"])
    assert "“well” (100" in corpuslab.before(path, ",", keep_punctuation=True).sentence
    assert "," in cli("generate", path, "--keep-punctuation", "--model", "mle").out
    cli("count", path, "--keep-punctuation", "--no-punctuation").assert_refused(2, "contradicts")


def test_verse_with_a_caesura_is_not_split_into_words(without_extras, cli, write):
    path = write("床前明月光 疑是地上霜\n舉頭望明月 低頭思故鄉")
    cli("count", path, "--unit", "word").assert_refused(1, "without spaces", "icu")


def test_a_space_at_every_character_gets_a_warning(without_extras, write):
    result = corpuslab.count(write(" ".join("床前明月光疑是地上霜舉頭望明月")), unit="word")
    assert "after every character" in result.warnings[0]


@pytest.mark.parametrize(
    ("name", "least_f", "least_lemmas"), [("english", 0.98, 0.97), ("italian", 0.99, 0.93)]
)
def test_words_and_lemmas_against_a_treebank(data, name, least_f, least_lemmas):
    path = data / f"treebanks/{name}.conllu"
    f, lemmas = treebanks.scores(path, "plain.txt")
    assert f >= max(least_f, treebanks.scores(path, "plain.txt", language="none")[0])
    assert lemmas >= least_lemmas
