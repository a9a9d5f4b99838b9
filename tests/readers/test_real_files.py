"""Files as their publishers give them."""

import re
from collections import Counter

import pytest

import corpuslab
from making import about, lines


def aozora_body(text):
    """A second reading, by the rules in their plainest form."""
    rules = [m.end() for m in re.finditer(r"(?m)^-{10,}$", text[:5000])]
    body = text[rules[1] :] if "現れる記号" in text[:5000] else text.split("\n\n", 1)[1]
    body = re.split(r"［＃本文終わり］|\n\n(?:翻訳の)?底本[：:・「]", body)[0]
    if "［＃レ］" not in body:
        body = re.sub("［＃（([ぁ-ヶ]+)）］", r"\1", body)
    while (shorter := re.sub(r"［＃(?:[^［］\n]|［(?!＃)[^［］\n]*］)*］", "", body)) != body:
        body = shorter
    return re.sub("《[^《》\n]*》", "", body)


@pytest.mark.slow
def test_every_aozora_file(data):
    files = sorted((data / "aozora").glob("*.txt"))
    assert len(files) == 301
    for path in files:
        source = path.read_bytes().decode("cp932").replace("\r\n", "\n")
        read = "\n".join(lines(path))
        assert not re.search(
            "［＃|テキスト中に現れる記号|底本：|青空文庫作成|入力：|校正：", read
        ), path
        assert read.count("《") <= source.count("始め二重山括弧"), path
        # Kana and kanji: a missing character may add one, and nothing may take one away.
        found, expected = (
            Counter(re.findall("[ぁ-ヶ一-鿿]", t)) for t in (read, aozora_body(source))
        )
        assert expected - found == Counter(), path
        assert (found - expected).total() <= source.count("※［＃"), path


def test_five_editions_of_alice(data):
    editions = [
        data / "gutenberg" / name for name in ("11.txt", "11-0.txt", "11-h.htm", "alice30.txt")
    ]
    editions.append(data / "tei/ENG18652_Carroll.xml")
    sizes = []
    for path in editions:
        words = " ".join(lines(path, unit="word", keep_case=False)).split()
        sizes.append(len(words))
        assert not {"gutenberg", "ebook", "etext", "license", "illustration"} & set(words), path
        assert words[0] in ("alice's", "chapter") and "beginning" in words[:120], path
        assert "summer" in words[-5:], path
    assert max(sizes) / min(sizes) < 1.03


def test_verse_and_the_textbook_files_keep_their_lines(data):
    leaves = data / "gutenberg/1322.txt"
    assert lines(leaves) == lines(leaves, split="line")
    for path in [*(data / "textbook").iterdir(), data / "brown/brown.txt"]:
        assert about(path)["split"] == "line", path


def test_a_novel_with_no_blank_lines_comes_out_as_paragraphs(data):
    found = lines(data / "novels-en/collins_legacy.txt")
    assert sum(line.rstrip("\"')_")[-1:] in ".?!:-" for line in found) > 0.95 * len(found)
    assert 150 < sum(map(len, found)) / len(found) < 600


def test_the_kokinshu(data):
    path = data / "tei/kokinwakashu.xml"
    poems = lines(path, element="l", where="n!=")
    assert len(poems) == 1111 and poems[0].startswith("年の内に春はきにけり")
    assert not re.search(r"\s", "".join(poems))
    men, women = (lines(path, element="l", where=f"sex={sex}") for sex in "12")
    assert (len(men), len(women)) == (567 + 1, 68)  # The poem in a note is a man's.
    result = corpuslab.compare(path, element="l", where_a="sex=1", where_b="sex=2", exclusive="3-7")
    for row in result.to_dict(top=20)["tables"]["exclusive_a"]:
        assert row["phrase"] in "\n".join(men) and row["phrase"] not in "\n".join(women)


def test_the_federalist_by_author(data):
    groups = {"where_a": "author=Hamilton", "where_b": "author=Madison"}
    result = corpuslab.compare(data / "federalist", unit="word", order=1, **groups)
    assert Counter(each["metadata"]["author"] for each in result.inputs) == {
        "Hamilton": 51,
        "Madison": 14,
    }
    assert "upon" in list(result.tables["distinctive_a"]["ngram"][:3])  # Mosteller and Wallace


@pytest.mark.parametrize(
    ("index", "encoding"),
    list(
        enumerate(
            ["gb2312", "cp1250", "latin-1", "cp1253", "euc_jp", "iso2022_jp", "cp932", "cp1251"]
        )
    ),
)
def test_the_declaration_of_human_rights_in_legacy_encodings(data, index, encoding):
    path = sorted(path for path in (data / "udhr").iterdir() if "-" in path.name)[index]
    assert lines(path) == lines(path, encoding=encoding)
    true = path.read_bytes().decode(encoding, "ignore")
    assert "".join(lines(path, raw=True)) == re.sub("[\r\n]", "", true)


@pytest.mark.parametrize("language", ["english", "italian", "chinese"])
def test_a_treebank_gives_the_text_that_its_comments_record(data, write, language):
    path = data / f"treebanks/{language}.conllu"
    sentences = re.findall("(?m)^# text = (.*)", path.read_text("utf-8"))
    assert lines(path) == lines(write("\n".join(sentences)), split="line")


@pytest.mark.slow
def test_the_tagged_brown_corpus(data):
    """These are the counts that NLTK gives."""
    counted = corpuslab.count(data / "brown/brown.zip", unit="word")
    assert sum(each["removed"].get("tag", 0) for each in counted.inputs) == 1_161_192
    assert tuple(counted.tables["ngrams"].iloc[0][["ngram", "count"]]) == ("the", 69_971)


def test_one_real_file_of_each_format(data):
    folder = data / "formats"
    first, *others = (lines(folder / f"readtext.{kind}") for kind in ("odt", "pdf", "rtf"))
    assert others == [first, first] and len(first[0].split()) == 9
    strings = re.findall(r'CONTENT="([^"]*)"', (folder / "alto.xml").read_text("utf-8"))
    assert " ".join(lines(folder / "alto.xml")).split() == " ".join(strings).split()
    play = (folder / "dracor-emilia-galotti.xml").read_text("utf-8")
    removed = about(folder / "dracor-emilia-galotti.xml")["removed"]
    assert removed["speaker's name"] == play.count("<speaker>")
    book = " ".join(lines(folder / "dta-humboldt.xml"))
    assert len(re.findall(r"\w-(?! und )[ a-zſ]", book)) < 10  # Over 200 lines end in a hyphen.
    for name in "aeneid.tess", "transcript.cha", "words.TextGrid":
        assert "plain text" in corpuslab.text(folder / name).warnings[0]
    for name in "germaparl.vrt", "kanripo-lunyu.txt", "page.xml", "epidoc-isic000001.xml":
        assert not re.search("[<>¶#\t]|NN|KR1", "".join(lines(folder / name)))
