"""A file in any ordinary encoding gives what its UTF-8 copy gives. The prose is model-written."""

import unicodedata

import pytest

import corpuslab
from making import about, docx, epub, lines, tei

JAPANESE = (
    "朝早く、港の近くの小さな宿を出て、坂道をゆっくりと上りました。\n"
    "丘の上からは白い船が見え、風は少し冷たく感じられました。\n"
    "帰りに市場で魚と野菜を買い、夕方まで本を読んで過ごしました。\n"
)
SIMPLIFIED = (
    "清晨我们离开港口附近的小旅馆，沿着山路慢慢地往上走。\n"
    "从山顶可以看见白色的船，风吹在脸上有一点冷。\n"
    "回来的时候我们在市场买了鱼和蔬菜，然后一直读书到晚上。\n"
)
TRADITIONAL = (
    "清晨我們離開港口附近的小旅館，沿著山路慢慢地往上走。\n"
    "從山頂可以看見白色的船，風吹在臉上有一點冷。\n"
    "回來的時候我們在市場買了魚和蔬菜，然後一直讀書到晚上。\n"
)
KOREAN = (
    "이른 아침에 우리는 항구 근처의 작은 여관을 나와 언덕길을 천천히 올라갔다.\n"
    "언덕 위에서는 하얀 배가 보였고 바람은 조금 차가웠다.\n"
    "돌아오는 길에 시장에서 생선과 채소를 사고 저녁까지 책을 읽었다.\n"
)
RUSSIAN = (
    "Рано утром мы вышли из маленькой гостиницы у порта и медленно поднялись на холм.\n"
    "Сверху были видны белые корабли, а ветер казался немного холодным.\n"
    "На обратном пути мы купили рыбу и овощи и до вечера читали книги.\n"
)
POLISH = (
    "Wcześnie rano wyszliśmy z małego zajazdu przy porcie i powoli weszliśmy na wzgórze.\n"
    "Z góry było widać białe łodzie, a wiatr wydawał się trochę chłodny.\n"
    "Wracając, kupiliśmy świeżą rybę i aż do wieczora czytaliśmy książki.\n"
)
ENGLISH = "We left the inn early and walked slowly up the hill above the harbour.\n" * 400
WIDE = ["utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-8-sig"]
COPIES = [
    *((JAPANESE, name) for name in ["shift_jis", "euc_jp", "iso2022_jp", *WIDE]),
    *((RUSSIAN, name) for name in ["cp1251", "koi8-r", *WIDE]),
    *((ENGLISH, name) for name in WIDE),
    (JAPANESE + "①髙﨑の宿でｺｰﾋｰを飲む。\n", "cp932"),
    (SIMPLIFIED + "𠮷\n", "gb18030"),
    (SIMPLIFIED, "utf-16-le"),
    (TRADITIONAL, "big5"),
    (KOREAN, "euc_kr"),
    (KOREAN, "utf-16-be"),
    (POLISH, "cp1250"),
    (POLISH, "iso8859-2"),
    (ENGLISH + "The café was shut.\n" + ENGLISH, "latin-1"),
    (ENGLISH + "“I don’t know,” she said — naïvely.\n", "cp1252"),
]


@pytest.mark.parametrize(("text", "encoding"), COPIES, ids=[name for _, name in COPIES])
def test_the_same_as_the_utf8_copy(write, text, encoding):
    path = write(text.encode(encoding))
    assert lines(path, raw=True) == text.splitlines()
    assert lines(path, encoding=encoding) == lines(write(text))


@pytest.mark.parametrize(
    ("text", "encoding"), [(JAPANESE, "euc_jp"), (RUSSIAN, "cp1251"), (JAPANESE, "utf-16-be")]
)
def test_a_certain_encoding_is_named_with_no_warning(write, text, encoding):
    for _ in "cold", "cached":
        result = corpuslab.count(write(text.encode(encoding), "a.txt"))
        assert (result.inputs[0]["encoding"], result.warnings) == (encoding, [])


def test_a_file_too_short_to_tell(write):
    result = corpuslab.count(write("мир".encode("cp1251"), "short.txt"))
    (warning,) = result.warnings
    assert all(w in warning for w in ("short.txt", result.inputs[0]["encoding"], "--encoding"))
    told = corpuslab.count("short.txt", encoding="windows-1251")
    assert (sorted(told.tables["ngrams"]["ngram"]), told.warnings) == (list("имр"), [])


MULTIBYTE = [
    (JAPANESE, "utf-8"),
    (JAPANESE, "cp932"),
    (JAPANESE, "euc_jp"),
    (SIMPLIFIED, "gb18030"),
    (TRADITIONAL, "cp950"),
    (KOREAN, "euc_kr"),
]


@pytest.mark.parametrize(("text", "encoding"), MULTIBYTE, ids=[name for _, name in MULTIBYTE])
def test_one_broken_byte_is_not_another_encoding(write, text, encoding):
    first, second, third = (line.encode(encoding) for line in text.splitlines())
    path = write(b"\n".join([first, second + "港".encode(encoding)[:1], third]))
    result, expected = corpuslab.text(path), text.splitlines()
    assert lines(path) == [expected[0], expected[1] + "\ufffd", expected[2]]
    assert result.inputs[0]["encoding"] == encoding
    assert any("line 2" in warning for warning in result.warnings)


@pytest.mark.parametrize("encoding", ["utf-8", "cp932", "euc_jp", "utf-16", "utf-16-le"])
def test_a_file_cut_in_mid_character(write, encoding):
    path = write(JAPANESE.rstrip().encode(encoding)[:-1])
    assert lines(path) == JAPANESE.rstrip()[:-1].splitlines()
    assert "line 3" in corpuslab.text(path).warnings[0]


@pytest.mark.parametrize(
    "page",
    [
        '<?xml version="1.0" encoding="ISO-8859-7"?><html><body>{}</body></html>',
        '<html><head><meta charset="iso-8859-7"></head><body>{}</body></html>',
    ],
)
def test_a_declaration_decides_unless_the_file_is_utf8(write, page):
    for encoding in "iso8859-7", "utf-8":
        path = write(page.format("ά").encode(encoding))
        assert (lines(path), about(path)["encoding"]) == (["ά"], encoding)
        assert corpuslab.text(path).warnings == []


@pytest.mark.parametrize(
    "variant",
    [
        lambda text: unicodedata.normalize("NFD", text),
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.rstrip(),
        lambda text: text.replace(" ", "\u00a0"),
        lambda text: text + "\x1a",
    ],
)
def test_another_spelling_of_the_same_file(write, variant):
    for text in JAPANESE, POLISH, KOREAN:
        assert lines(write(variant(text))) == text.splitlines()


@pytest.mark.parametrize(
    ("label", "encoding", "text"),
    [
        ("latin5", "cp1254", "“yağmur”"),
        ("x-cp1250", "cp1250", "żółć"),
        ("tis-620", "cp874", "ฝน…"),
        ("x-mac-ukrainian", "mac-cyrillic", "дощ"),
        ("iso-8859-8-i", "iso8859-8", "גשם"),
        ("ks_c_5601-1989", "cp949", "똠방"),
        ("x-gbk", "gbk", "雨傘"),
    ],
)
def test_the_labels_of_the_web(write, label, encoding, text):
    expected = lines(write(text))
    assert lines(write(f'<html><meta charset="{label}">{text}'.encode(encoding))) == expected
    assert lines(write(text.encode(encoding)), encoding=label) == expected


def test_iso_2022_kr(write):
    assert lines(write(KOREAN.encode("iso2022_kr"))) == KOREAN.splitlines()


def test_the_option_leaves_alone_what_fixes_its_own_encoding(write):
    files = {
        "a.txt": "café".encode("cp1252"),
        "b.txt": "café".encode("utf-16"),
        "c.docx": docx("<w:p><w:t>café</w:t></w:p>"),
        "d.epub": epub({"a.xhtml": "café"}),
        "e.xml": tei("café"),
        "f.xml": tei("café").encode("cp1252"),  # Its declaration is wrong, so the option applies.
        "g.html": '<html><meta charset="UTF-8">café',
        "h.jsonl": '{"text": "café"}',
        "i.vtt": "WEBVTT\n\n00:01.000 --> 00:02.000\ncafé",
    }
    for name, content in files.items():
        write(content, f"mixed/{name}")
    assert lines("mixed", encoding="cp1252") == ["café"] * len(files)


def test_a_wrong_encoding_is_refused(cli, write):
    path = write(JAPANESE.encode("cp932"), "a.txt")
    cli("count", path, "--encoding", "utf-8").assert_refused(1, "a.txt", "not in utf-8")
    cli("count", path, "--encoding", "cp9322").assert_refused(2, "--encoding", "cp932")
    cli("count", path, "--encoding", "rot13").assert_refused(2, "--encoding")


def test_the_encoding_is_in_the_cache_key(write):
    path = write(RUSSIAN.encode("cp1251"))
    tops = [corpuslab.count(path, encoding=e).tables["ngrams"] for e in ("cp1251", "koi8-r")]
    assert list(tops[0]["ngram"]) != list(tops[1]["ngram"])
