import pytest
from hypothesis import given
from hypothesis import strategies as st

import corpuslab
import naive
from corpuslab.texts.preparation import prepare
from corpuslab.texts.recipe import FOLDS
from making import recipe_of


def symbols(text, **options):
    prepared = prepare(text, recipe_of(**options)).text
    spelt = [prepared.vocabulary.symbols[symbol] for symbol in prepared.symbols]
    offsets = prepared.line_offsets
    return [spelt[offsets[i] : offsets[i + 1]] for i in range(prepared.line_count)]


def lines(text, **options):
    separator = "|" if options.get("unit") == "word" else ""
    return [separator.join(line) for line in symbols(text, **options)]


@given(naive.unicode_texts, st.booleans(), st.booleans())
def test_characters_equal_the_naive_recipe(text, raw, keep_case):
    text = text.replace("\r", "\n")
    options = {"raw": raw, "keep_case": keep_case}
    assert symbols(text, **options) == naive.lines(text, **options)


@given(st.text("aBéक1'’-‐ .,\n\u00ad", max_size=50))
def test_words_equal_the_naive_recipe(text):
    assert symbols(text, unit="word") == naive.lines(text, unit="word")


@given(
    st.text(naive.AWKWARD.replace("\r", "") + "ゝゞ々／″＼〱〲あ人ー、゛", max_size=50),
    st.sets(st.sampled_from(FOLDS)),
    st.booleans(),
    st.sampled_from([None, "latin", "kana,han"]),
)
def test_every_recipe_gives_tidy_lines_that_lead_back_to_the_text(text, fold, bare, script):
    options = {"fold": fold, "no_punctuation": bare, "script": script}
    for line in symbols(text, **options):
        assert line and " " not in (line[0], line[-1])
        assert all(symbol and "\n" not in symbol for symbol in line)
        assert (" ", " ") not in zip(line, line[1:], strict=False)  # noqa: RUF007
    starts = prepare(text, recipe_of(**options)).starts.tolist()
    assert starts == sorted(starts) and all(0 <= start < len(text) for start in starts)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Cafe\u0301", ["c", "a", "f", "é"]),
        ("か\u3099き", ["が", "き"]),
        ("\ufa19\u795e\U0002f800", ["\ufa19", "\u795e", "\U0002f800"]),
        ("葛\U000e0100城", ["葛\U000e0100", "城"]),
        ("👩\u200d👩\u200d👧🇯🇵🇫🇷", ["👩\u200d👩\u200d👧", "🇯🇵", "🇫🇷"]),
        ("हिंदी", ["हिं", "दी"]),
        ("שָׁלוֹם", ["\u05e9\u05b8\u05c1", "ל", "וֹ", "ם"]),
        ("น้ำดี", ["น้ำ", "ดี"]),
        ("α\u0313\u0301\u0345", ["ᾄ"]),
        ("\u1112\u1161\u11ab", ["한"]),
        ("ΟΣ ΣΟ İ", ["ο", "ς", " ", "σ", "ο", " ", "i"]),
        ("\ufeffa\u00adb\u200bc", ["a", "b", "c"]),
        (" \ta\u00a0\u3000 b ", ["a", " ", "b"]),
        ("‘“`”’", ["'", '"', "`", '"', "'"]),
    ],
)
def test_one_symbol_for_each_character_that_a_reader_sees(text, expected):
    assert symbols(text) == [expected]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Don’t don't 'tis dogs'", "don't|don't|tis|dogs"),
        ("rabbit-hole--down, 3rd a_b", "rabbit-hole|down|3rd|a|b"),
        ("हिंदी भाषा। ἐν ἀρχῇ", "हिंदी|भाषा|ἐν|ἀρχῇ"),
        ("می\u200cخواهم\u200c ❤\ufe0f x", "می\u200cخواهم|x"),
        ("銀河 鉄道 の 夜 。", "銀河|鉄道|の|夜"),
        ("모든 인간은 자유롭다", "모든|인간은|자유롭다"),
    ],
)
def test_words(text, expected):
    assert lines(text, unit="word") == [expected]


def test_raw_keeps_everything_but_empty_lines():
    assert symbols(" E\u0301’\n\nb", raw=True) == [[" ", "E", "\u0301", "’"], ["b"]]
    assert lines("A, b\tC.\n \n", raw=True, unit="word") == ["A,|b|C."]


@pytest.mark.parametrize(
    ("text", "script", "expected"),
    [
        ("あい、う「え」山お", "hiragana", ["あい", "う", "え", "お"]),
        ("らーーめんラーメンー", "hiragana", ["らーーめん"]),
        ("ーラーメン山ー", "kana", ["ラーメン"]),
        ("人々の山ー", "kanji", ["人々", "山"]),
        ("ab cδ é", "Latin", ["ab", "c", "é"]),
        ("ab δ・山", "greek,han", ["δ", "山"]),
    ],
)
def test_script_never_joins_what_were_not_neighbours(text, script, expected):
    assert lines(text, script=script) == expected


def test_script_keeps_the_words_wholly_in_it():
    assert lines("don't go λόγος b2b on", script="latin", unit="word") == ["don't|go", "on"]
    assert lines("ビール と ー 水", script="kana", unit="word") == ["ビール|と"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("“Don’t!” rabbit-hole, $5 'tis", ["dont rabbit hole 5 tis"]),
        ("「猫だ！　名は、ない。」", ["猫だ", "名は", "ない"]),
        ("その数は１、２であった", ["その数は１", "２であった"]),
        ("猫である。名前はまだ無い\nyes, a cat", ["猫である", "名前はまだ無い", "yes a cat"]),
        ("猫 だ 。 名 は", ["猫 だ 名 は"]),
        ("...\nab", ["ab"]),
    ],
)
def test_no_punctuation(text, expected):
    assert lines(text, no_punctuation=True) == expected


def test_no_spaces_makes_split_text_like_the_unsplit():
    split, whole = "こ ゝ ろ は 、 人 々 の 。", "こゝろは、人々の。"
    for options in {}, {"no_punctuation": True}, {"fold": "iteration-marks"}:
        assert lines(split, no_spaces=True, **options) == lines(whole, **options)


@pytest.mark.parametrize(
    ("fold", "text", "expected"),
    [
        ("accents", "Éñ ἄλφᾳ йё が हिंदी ø", "en αλφα ие が हिंदी ø"),
        ("voicing", "がぱヴゞé か゛ ｶﾞ", "かはウゝé か ｶ"),
        ("kana", "カッパっゃヴヶヽー ｶﾞ", "かつぱつやゔけゝー が"),
        ("width", "ＡＢ１ｶﾞｷ｡￣", "ab1ガキ。¯"),
        ("iteration-marks", "こゝろいすゞ人々サヽキハヾ", "こころいすず人人ササキハバ"),
        (
            "iteration-marks",
            "つれ／＼いろ〳〵さま〴〵とき／″＼",
            "つれつれいろいろさまざまときどき",
        ),
        ("iteration-marks", "いろ〱しみ〲", "いろいろしみじみ"),
        ("iteration-marks", "あゝゝ部分々々はゝ／＼", "あああ部分部分はははは"),
        ("iteration-marks", "ゝあ、ゝ あ／＼ a／b", "ゝあ、ゝ ああ a／b"),
        ("voicing,iteration-marks", "いすゞ", "いすす"),
        ("width,iteration-marks", "つれ／＼", "つれつれ"),
    ],
)
def test_folds(fold, text, expected):
    assert lines(text, fold=fold) == [expected]


def test_options_apply_in_order():
    options = {"fold": "kana,iteration-marks", "no_punctuation": True, "script": "hiragana"}
    assert lines("ツレ／＼なる、日ぐらし", **options) == ["つれつれなる", "ぐらし"]


@pytest.mark.parametrize(
    "text",
    [
        "吾輩は猫である",
        "床前明月光，疑是地上霜。",
        "猫だ。犬だ。",
        "มนุษย์ทั้งหลายเกิดมามีอิสระ และเสมอภาคกันในเกียรติศักดิ์",
    ],
)
def test_unspaced_text_is_never_taken_as_giant_words(without_extras, write, text):
    with pytest.raises(corpuslab.InputError, match=r"without spaces.*--unit char"):
        corpuslab.count(write(text), unit="word")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("ねこ\nいぬ\nうさぎ\n", {}),
        ("吾輩は猫である。名前はまだ無い。", {"raw": True}),
        ("The novel opens with the words 吾輩は猫である and goes on for many pages.", {}),
        ("猫 が いる\n" * 30 + "どこで生れたかとんと見当がつかぬ何でも薄暗い所", {}),
    ],
)
def test_uncertain_words_are_counted_with_a_warning(without_extras, write, text, options):
    (warning,) = corpuslab.count(write(text), unit="word", **options).warnings
    assert "--unit char" in warning


def test_real_scripts_lose_no_letter(data):
    for name in "arb", "ell_polytonic", "heb", "hin", "kor", "tha", "tur", "vie":
        text = (data / "udhr" / f"{name}.txt").read_text("utf-8")
        assert symbols(text) == naive.lines(text), name
        if name != "tha":
            assert symbols(text, unit="word") == naive.lines(text, unit="word"), name


@given(
    st.lists(st.text("ab", min_size=1, max_size=30), min_size=1),
    st.sampled_from(
        ["", "".join(map(chr, range(0x400, 0x482))) + "".join(map(chr, range(0xAC00, 0xAD00)))]
    ),
)
def test_many_long_words_that_differ_late(write, words, more_letters):
    text = " ".join(["a" * 8 + word for word in words] * 60 + words + [more_letters])
    found = corpuslab.text(write(text), unit="word", keep_case=True).tables["lines"]["text"]
    assert list(found) == [text.strip()]
