"""Subtitles, Kanripo, and corpora with tags. The texts are model-written."""

import pytest

import corpuslab
from making import about, lines, places

SRT = """1
00:00:01,000 --> 00:00:02,500 X1:10 X2:20
<font color="red">The tide</font>
is {\\i1}out{\\i0}.

2
00:01:03,250 --> 00:01:04,000
- Since when?
- 1850
3
1:02:03.5 --> 1:02:04.0
1850

4
01:02:05,000 --> 01:02:06,000
"""
VTT = """WEBVTT - Tides
Kind: captions

STYLE
::cue { color: red }

NOTE checked
twice

opening
00:01.000 --> 00:02.000 align:start
<v.loud Orla>Salt &amp; <c.a>tar</c></v>
<v Bren><ruby>港<rt>みなと</rt></ruby> &lt;3

00:03.000 --> 00:04.000
NOTE the wind
"""
ROLLING = """WEBVTT

00:00:00.000 --> 00:00:02.000
the<00:00:01.000><c> tide</c>

00:00:02.000 --> 00:00:02.010
the tide

00:00:02.010 --> 00:00:04.000
the tide
is<00:00:03.000><c> out</c>
"""


def token(number, form, misc="_"):
    return "\t".join([number, form, "lemma", "X", "_", "_", "0", "dep", "_", misc]) + "\n"


CONLLU = (
    "# newdoc id = d1\n# sent_id = d1-7\n# text = Va al mare.\n"
    + "".join(map(token, ["1", "2-3", "2", "3", "3.1"], ["Va", "al", "a", "il", "ghost"]))
    + token("4", "mare", "SpaceAfter=No")
    + token("5", ".")
    + "\n# newdoc id = d2\n"
    + "".join(map(token, ["1-2", "1", "2", "3"], ["Dallo", "da", "lo", "#"]))
)
VERTICAL = """<corpus>
<text id="a" author="Ames &amp; Son">
<s id="a.1">
Salt\tNN\tsalt
&amp;\tCC\t&amp;
tar\tNN\t<unknown>
.\tSENT\t.
</s>
<s>
<\tSYM\t<
<name type="x">
3\tCD\t3
</name>
</s>
</text>
<text id="b">
Rain\tNN\train
</text>
</corpus>
"""
KANRIPO = """# -*- mode: mandoku-view; -*-
#+TITLE: 江村記
#+PROPERTY: JUAN 卷二
<pb:KR0a0001_WYG_002-1a>¶
　江村記卷二¶
江上有村村中有井井水甘而冽居人朝夕汲之未嘗一¶
日竭也(舊志/作涸)老人云此井與江潮相通潮至則井中&KR0001;然¶
<pb:KR0a0001_WYG_002-1b>¶
有聲¶
# a comment
村東有[木*喬]木高十餘丈鳥巢其上歲歲不改人亦不之害¶
"""
SAMPLES = {
    "srt": (SRT, ["The tide is out.", "Since when?", "1850", "1850"]),
    "vtt": (VTT, ["Salt & tar", "港 <3", "NOTE the wind"]),
    "rolling captions": (ROLLING, ["the tide", "is out"]),
    "conllu": (CONLLU, ["Va al mare.", "Dallo #"]),
    "conll-x": (token("1", "Go") + token("2", "!") + token("1", "No"), ["Go!", "No"]),
    "conllu plus": ("# global.columns = FORM ID\nGo\t1\non\t2\n", ["Go on"]),
    "vertical": (VERTICAL, ["Salt & tar.", "< 3", "Rain"]),
    "numbered": ("<s>\n1\tRain\tNN\n2\tfell\tVV\n3\t.\tSENT\n</s>\n", ["Rain fell."]),
    "a dash in a cue": ("1\n00:00:01,000 --> 00:00:02,000\n20 or so--\n", ["20 or so--"]),
    "glue": ("<doc>\n<s>\nl'\tD\n<g/>\neau\tN\n!\tP\n</s>\n</doc>\n", ["l'eau !"]),
    "treetagger": ("It\tPP\tit\nrains\tVVZ\train\n.\tSENT\t.\nGo\tVV\tgo\n", ["It rains.", "Go"]),
    "mecab": ("港\t名詞,一般\nへ\t助詞,格助詞\nEOS\n雨\t名詞,一般\nEOS\n", ["港 へ", "雨"]),
    "brown": ("\n\tThe/at 1/2/cd mile/nn ,/, he/pps said/vbd ./.\n", ["The 1/2 mile, he said."]),
    "penn": ("[ It/PRP ] is/VBZ n't/RB -LRB-/-LRB- 1\\/2/CD -RRB-/-RRB-\n", ["It isn't (1/2)"]),
    "claws": ("<s>\nThe_AT0 sea_wall_NN1 fell_VVD ._PUN </s>\n", ["The sea_wall fell."]),
    "with lemmas": ("Geese_NNS_goose flew_VBD_fly south_RB_south\n", ["Geese flew south"]),
    "chinese": ("江上/s  有/v  村/n  。/w\n", ["江上 有 村 。"]),
    "kanripo": (
        KANRIPO,
        [
            "江村記卷二",
            "江上有村村中有井井水甘而冽居人朝夕汲之未嘗一日竭也老人云此井與江潮相通潮至則井中〓然有聲",
            "村東有〓木高十餘丈鳥巢其上歲歲不改人亦不之害",
        ],
    ),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_the_text_however_it_was_saved(write, name):
    text, expected = SAMPLES[name]
    for saved in text, text.replace("\n", "\r\n").encode("utf-16"), f"\ufeff{text.rstrip()}":
        path = write(saved)
        assert lines(path) == expected
        assert corpuslab.text(path).warnings == []


@pytest.mark.parametrize(
    ("text", "string", "expected"),
    [
        (SRT, "when", (8, "00:01:03,250")),
        (VTT, "tar", (12, "00:01.000")),
        (CONLLU, "mare", (9, "d1-7")),
        (CONLLU, "dallo", (13, "sentence 2")),
        (VERTICAL, "tar", (6, "a.1")),
        (KANRIPO, "有聲", (9, "p. 002-1b")),
        ("plain\ntext", "text", (2, "")),
    ],
    ids=range(7),
)
@pytest.mark.parametrize("split", ["auto", "sentence", "paragraph"])
def test_a_passage_has_its_place(write, text, string, expected, split):
    assert places(write(text), string, split=split) == [expected]


def test_the_place_is_shown_only_if_there_is_one(cli, write):
    assert "8 (00:01:03,250)" in cli("kwic", write(SRT), "when").out
    assert "| place |" in cli("kwic", write(SRT), "when", "--format", "markdown").out
    assert "place" not in cli("kwic", "harbour", "when", "--format", "markdown").out
    row = corpuslab.before(write(SRT), "when").to_dict()["tables"]
    assert next(iter(row.values()))[0]["place"] == "00:01:03,250"


def test_metadata(write):
    assert lines(write(CONLLU), where="id=d2") == ["Dallo #"]
    assert lines(write(VERTICAL), where="author=Ames & Son") == ["Salt & tar.", "< 3"]
    assert about(write(KANRIPO))["metadata"] == {"title": "江村記", "juan": "卷二"}


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        (SRT.replace("00:01:04,000", "00:"), "a.srt", "line 7"),
        ("no cues here", "a.vtt", "no cue"),
        (CONLLU[:-9], "a.conllu", "line 16"),
        (CONLLU.replace("3.1", "x"), "a.conllu", "line 8"),
        (VERTICAL[: VERTICAL.index('b">')], "a.vrt", "line 16"),
    ],
    ids=range(5),
)
def test_a_damaged_file_is_refused(cli, write, text, name, words):
    cli("text", write(text, name)).assert_refused(1, name, words)


@pytest.mark.parametrize(
    "text",
    [
        "and/or either/or his/her w/o",
        "see a/b/c.txt and d/e/f.txt or_else my_file",
        "go/went/gone see/saw/seen I/me/Mine",
        "Ames_Tides Birch_Rain Cole_Salt",
        "new_york is far from los_angeles",
        "Orla\tWho left the door ajar?\nBren\tThe wind.\n",
        "a --> b\nb --> c",
    ],
)
def test_plain_text_is_not_taken_for_these(write, text):
    assert about(write(text))["reader"] == "plain"
