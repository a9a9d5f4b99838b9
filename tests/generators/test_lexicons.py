"""The lists that `pseudowords` reads: marks, phonemes, frequencies and headwords."""

import re
from itertools import product

import pytest

import corpuslab
from making import lines, workbook
from naive_concordance import rows

# Model-written entries, in CMUdict's notation.
SPOKEN = """;;; a comment
CAT  K AE1 T
CATS  K AE1 T S
BAT  B AE1 T
BATTLE  B AE1 T AH0 L
CATTLE  K AE1 T AH0 L
SHIP  SH IH1 P
SHEEP  SH IY1 P
SHEET  SH IY1 T
SHIT  SH IH1 T
TOMATO  T AH0 M EY1 T OW2
TOMATO(2)  T AH0 M AA1 T OW2
BEAT  B IY1 T
BEET  B IY1 T # a homophone
CHIMNEY  CH IH1 M N IY0
CHAT  CH AE1 T
CHEAP  CH IY1 P
MAP  M AE1 P
LITTLE  L IH1 T AH0 L
PIANO  P IY0 AE1 N OW0
BISHOP  B IH1 SH AH0 P
"""
PHONEMES = set(re.findall(r" ([A-Z]{1,2})\d?(?=\s)", SPOKEN))


def made(lexicon, **options):
    return rows(corpuslab.pseudowords(lexicon, **{"seed": 1, **options}), "words")


def words(lexicon, **options):
    return [row["word"] for row in made(lexicon, **options)]


def syllabified(word):
    return re.sub(r"(?<=[aeiou])(?=[^aeiou][aeiou])", "-", word)


@pytest.mark.parametrize(
    "line",
    [
        lambda word: syllabified(word),
        lambda word: syllabified(word).replace("-", "·"),
        lambda word: "'" + syllabified(word),
        lambda word: "ˈ" + word,
        lambda word: f"{word}\t{syllabified(word)}\t1.5",
    ],
)
def test_marks_lose_no_entry(write, line):
    real = [word for word in lines("words") if "-" in syllabified(word)]
    result = corpuslab.pseudowords(write("\n".join(map(line, real))), seed=1)
    assert (result.summary["lexicon"], result.summary["left_out"]) == (len(real), 0)
    assert [row["word"] for row in rows(result, "words")] == words(write("\n".join(real)))
    assert "was read as words with" in repr(result)


def test_the_lexicons_own_syllables_are_counted_and_learnt(write):
    # By its vowels alone, "make" would have two syllables, and "dial" one.
    silent = [f"{a}{b}{c}e" for a, b, c in product("bmt", "ai", "kp")]
    parted = [f"{a}i-a{c}" for a, c in product("bdmtv", "lnrt")]
    lexicon = write("\n".join([*silent, *parted, "ab-a-cus"]))
    described = made(lexicon, describe=write("make\ndial\nabacus\ndoke\nkial\nvakepial"))
    assert [row["syllables"] for row in described][:5] == [1, 2, 3, 1, 2]


def test_russian_stress_marks_are_dropped(write):
    lexicon = write("молоко́\nсоба́ка\nкоро́ва\nпоэ́т\nдом")
    result = corpuslab.pseudowords(lexicon, describe=write("собака\nпоэт"))
    assert [(row["syllables"], row["screening"]) for row in rows(result, "words")] == [
        *((3, "being in the lexicon"), (2, "being in the lexicon"))
    ]


@pytest.mark.parametrize("has_headwords", [True, False])
def test_a_phoneme_is_one_symbol(write, has_headwords):
    text = SPOKEN if has_headwords else re.sub(r"(?m)^[A-Z]\S+  ", "", SPOKEN)
    result = corpuslab.pseudowords(lexicon := write(text), template="CVC", count=5, seed=1)
    assert (result.summary["lexicon"], result.summary["left_out"]) == (19, 1)
    for row in rows(result, "words"):
        first, vowel, last = row["word"].split(" ")
        assert {first, vowel, last} <= PHONEMES and vowel[0] in "AEIOU" and row["syllables"] == 1
    # CH IH P is one phoneme from SH IH P and CH IY P.
    chip, piano = made(lexicon, describe=write("ch ih1 p\nP IY AE N OW"))
    assert (chip["word"], chip["neighbours"], chip["nearest"]) == ("CH IH P", 2, "CH IY P")
    assert piano["syllables"] == 3
    assert all(word.startswith("SH ") for word in words(lexicon, prefix="SH", count=2))


def test_a_pronouncing_dictionary_gives_the_sounds_of_spellings(cli, write):
    lexicon = write(SPOKEN)
    found = made(lexicon, like="cat", count=2)
    assert [row["like"] for row in found] == ["K AE T"] * 2
    (row,) = made(lexicon, describe=write("B AE SH IH T"), language="en")
    assert row["screening"] == "resembling an offensive word"
    cli("pseudowords", lexicon, "--like", "dog").assert_refused(2, "phonemes", "“dog”")


def test_capitals_and_signs_are_phonemes_in_an_unspaced_transcription(write):
    lexicon = write("'k{t\n'b{-t@l\n'SIp\n'sIp\n'Si:p\nt@-'m#-t5\n'lI-t@l\n'bI-S@p")
    result = corpuslab.pseudowords(lexicon, describe=write("'S{p\n'si:p"))
    assert result.summary["lexicon"] == 8
    assert [(row["word"], row["neighbours"]) for row in rows(result, "words")] == [
        *(("S{p", 2), ("si:p", 2))
    ]


RARE = ["".join(each) for each in product("kt", "i", "kt", "i", ["k", "t", "ki"])]
COMMON = ["".join(each) for each in product("bm", "o", "bm", "o", ["b", "m", "bo"])]
ROWS = [(word, 1) for word in RARE] + [(word, 5000) for word in COMMON]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "\n".join(f"{word} {n}" for word, n in ROWS)),
        ("a.csv", "rank,Word,FREQcount\n" + "\n".join(f'7,{w.title()},"{n:,}"' for w, n in ROWS)),
        ("a.tsv", "lemma\tgloss\tfreq\n" + "\n".join(f"{w}\ta thing\t{n},5" for w, n in ROWS)),
        ("a.xlsx", workbook(first=[["word", "frequency"], *map(list, ROWS)])),
        ("a.txt", " ".join(RARE + COMMON * 3) + "."),
    ],
    ids=["bare", "csv", "tsv", "xlsx", "running"],
)
def test_a_lowest_frequency_cuts_what_is_imitated(write, name, content):
    result = corpuslab.pseudowords(write(content, name), min_frequency=2, length=6, count=3, seed=1)
    assert all(re.fullmatch("[bmo]{6}", row["word"]) for row in rows(result, "words"))
    assert result.summary["words"] == 3 and result.summary["lexicon"] == 12
    assert rows(result, "left_out")[-1]["reason"] == "--min-frequency"
    assert rows(result, "left_out")[-1]["entries"] == 12


@pytest.mark.parametrize("method", ["syllables", "ngram"])
def test_weights_favour_frequent_words(write, method):
    real = lines("words")
    lexicon = write(
        "word,freq\n" + "\n".join(f"{w},{1 + 10**6 * (w[0] == 'b')}" for w in real), "a.csv"
    )
    plain, weighted = (
        sum(word[0] == "b" for word in words(lexicon, count=200, weighted=each, method=method))
        for each in (False, True)
    )
    # A fifteenth of the words start with b, and each of those counts 20 times.
    assert plain < 30 and 70 < weighted < 150


def test_frequencies_that_cannot_be_found(cli, write):
    cli("pseudowords", "words", "--weighted").assert_refused(2, "no column of frequencies")
    two = write("word,freq_books,freq_films\ncat,1,9\ndog,9,1\nrat,1,9\n", "two.csv")
    cli("pseudowords", two, "--weighted").assert_refused(2, "freq_books, freq_films")
    options = {"min_frequency": 5, "frequency_column": "freq_films"}
    assert corpuslab.pseudowords(two, **options).summary["lexicon"] == 2
    cli("pseudowords", two, "--min-frequency", 10, "--frequency-column", 2).assert_refused(
        1, "is 9"
    )


@pytest.mark.parametrize(("name", "delimiter"), [("a.csv", ","), ("a.txt", "\t")])
def test_a_column_of_headwords_is_preferred_to_a_longer_one(write, name, delimiter):
    entries = [
        f"{word}{delimiter}a thing of some use to people here" for word in lines("words")[:30]
    ]
    glossary = write("\n".join([f"Headword{delimiter}definition", *entries]), name)
    result = corpuslab.pseudowords(glossary, seed=1)
    assert result.summary["lexicon"] == 30 and not any("column" in w for w in result.warnings)
    assert corpuslab.pseudowords(glossary, column="definition").summary["lexicon"] == 8


def test_every_entry_that_is_left_out_is_counted_with_its_reason(write):
    odd = ["ice cream", "well-known", "x-ray", "o'clock", "mp3", "Garden", "garden's", "a&b"]
    result = corpuslab.pseudowords(write("\n".join([*lines("words"), *odd])), count=1)
    assert {row["reason"]: row["entries"] for row in rows(result, "left_out")} == {
        "being repeated": 2,
        "having a space": 1,
        "having a hyphen": 2,
        "having an apostrophe": 1,
        "having a digit": 1,
        "having a sign that is no letter": 1,
    }
    assert result.summary["left_out"] == 8 and "8 were left out" in " ".join(repr(result).split())
    numbered = write("\n".join(word + "2" * (at % 2) for at, word in enumerate(lines("words"))))
    assert any("1,198 of the 2,396" in each for each in corpuslab.pseudowords(numbered).warnings)


def test_a_short_list_beside_the_lexicon_keeps_its_hyphens_and_capitals(write):
    found = made("words", describe=write("McDonald\nMacLeod\nx-ray\nt-shirt"))
    assert [row["word"] for row in found] == ["mcdonald", "macleod", "x-ray", "t-shirt"]


def test_other_lists_add_no_phonemes_to_the_lexicon(write):
    norms = write("cat\nbat\nzebra\nSH IY P\nZH AE T")
    result = corpuslab.pseudowords(write(SPOKEN), norms=norms, describe=write("AE\nM AE T"))
    assert [row["neighbours"] for row in rows(result, "words")] == [0, 2]
    assert any("2 of its 5 entries were left out, such as “zebra”" in w for w in result.warnings)
    assert not any("plain text" in warning for warning in result.warnings)


IPA = {"father": "ˈfɑːðə", "cat": "ˈkæt", "cart": "ˈkɑːt", "ship": "ˈʃɪp", "bishop": "ˈbɪʃəp"}


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("a.txt", lambda word, sounds: f"{word}\t/{sounds}/, /x/"),
        ("a.tsv", lambda word, sounds: f"{word}\t{sounds}"),
        ("a.tsv", lambda word, sounds: f"{word}\t{' '.join(re.findall('.ː?', sounds[1:]))}"),
    ],
)
def test_headwords_with_the_ipa(write, name, line):
    lexicon = write("\n".join(line(*pair) for pair in IPA.items()), name)
    result = corpuslab.pseudowords(lexicon, describe=write("father\ncart"))
    assert result.summary["lexicon"] == 5
    assert [
        (r["word"].replace(" ", ""), r["syllables"], r["neighbours"]) for r in rows(result, "words")
    ] == [*(("fɑːðə", 2, 0), ("kɑːt", 1, 1))]


def test_the_notation_can_be_stated(write):
    names = write("McDonald\nMcKay\nMacLeod\nStewart")
    assert "phonemes" not in repr(corpuslab.pseudowords(names))
    short = write("\n".join([*lines("words")[:40], "zo-o", "yo-yo"]))
    sizes = [
        corpuslab.pseudowords(short, notation=n).summary["lexicon"] for n in ("auto", "syllables")
    ]
    assert sizes == [40, 42]
    assert corpuslab.pseudowords(write("a-b\nc-d\nef"), notation="plain").summary["lexicon"] == 1


@pytest.mark.parametrize(
    ("heading", "numbers", "lowest", "kept"),
    [
        ("freq", ["12", "7.999", "1.200.000"], 500, 2),
        ("freq", ["12", "7.999", "1.200"], 500, 2),
        ("freq", ["12", "7,999", "1,200"], 500, 2),
        ("freq", ["12", "7.999", "0.125"], 8, 1),
        ("freq", ["12", "7 999", "1 200 000"], 500, 2),
        ("freq", ["12,5", "7.999,5", "0,25"], 12.5, 2),
        ("freq", ["1.250", "7.999", "0.500"], 2, 1),
        ("freq", ["1.25", "7.999", "3"], 2, 2),
        ("freq", ["-2.5", "-0.5", "1"], -1, 2),
        ("freq", ["3", "3", "1", "3"], 5, 1),
        ("freq", ["1.250,5", "7.999,0", "2.000,0"], 2000, 2),
        ("zipf", ["3", "5", "1", "3"], 5, 1),
        ("zipf", ["3,250", "5,125", "1,750"], 4, 1),
    ],
)
def test_numbers_as_spreadsheets_write_them(write, heading, numbers, lowest, kept):
    entries = map(";".join, zip(["cat", "dog", "rat", "cat"], numbers, strict=False))
    lexicon = write("\n".join([f"word;{heading}", *entries]), "a.csv")
    assert corpuslab.pseudowords(lexicon, min_frequency=lowest, count=1).summary["lexicon"] == kept


def test_word_forms_are_preferred_to_lemmas_and_quoted_commas_part_nothing(write):
    table = 'rank,lemma,ortho,freq\n"1,001",go,went,5\n"1,002",go,goes,4\n"1,003",go,goes,1\n'
    for content in table, table.replace("lemma", "pos"):
        result = corpuslab.pseudowords(write(content, "a.csv"), min_frequency=5, count=1)
        assert (result.summary["lexicon"], result.summary["left_out"]) == (2, 1)
        assert "“ortho”" in repr(result)


def test_the_users_own_list_keeps_its_rows(write):
    own = ["ice cream", "hot dog", "dog's", "cat", "cat"]
    assert words("words", describe=write("\n".join(own))) == own
    table = write("item,condition,target\n1,long,window\n2,long,garden", "a.csv")
    for targets in table, write("window\twin-dow\ngarden\tgar-den"):
        assert [row["like"] for row in made("words", like_file=targets, count=1)] == [
            "window",
            "garden",
        ]


def test_typed_syllables_override_the_lexicons(write):
    lexicon = write("".join(f"{syllabified(word)}  \n" for word in lines("words")))
    described = made(lexicon, describe=write("lemon\nwin-d-ow"), notation="syllables")
    assert [row["syllables"] for row in described] == [2, 3]
