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
