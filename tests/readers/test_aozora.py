import pytest

from making import about, lines, place, zipped

RULE = "-" * 55
LEGEND = f"{RULE}\n【テキスト中に現れる記号について】\n\n《》：ルビ\n（例）港《みなと》\n{RULE}\n"
COLOPHON = "\n\n\n底本：「港の本」架空書房\n入力：なし\n青空文庫作成ファイル：\nこのファイルは…\n"


def work(body, legend=LEGEND, colophon=COLOPHON):
    text = f"港の朝\n無名氏\n\n{legend}\n{body}{colophon}"
    return text.replace("\n", "\r\n").encode("cp932")


@pytest.mark.parametrize(
    ("marked", "base"),
    [
        ("小さな港《みなと》の｜朝市場《あさいちば》", "小さな港の朝市場"),
        ("［＃３字下げ］一［＃「一」は中見出し］", "一"),
        ("波［＃「※［＃「木＋世」、第3水準1-85-56］」は底本では「波」］の音", "波の音"),
        ("波［＃「［一］」は底本のまま］の［二］音", "波の［二］音"),
        ("※［＃「てへん＋劣」、第3水準1-84-77］《むし》る", "挘る"),
        ("※［＃「插」の異体、第4水準2-13-28］す", "揷す"),
        ("※［＃「示＋申」、第3水準1-89-28］", "\ufa19"),
        ("※［＃「口＋世」、U+546D、12-3］", "呭"),
        ("※［＃「口＋某」、168-12］の音", "〓の音"),
        ("※［＃始め二重山括弧、1-1-52］港※［＃終わり二重山括弧、1-1-53］へ", "《港》へ"),
        ("〔cafe'〕と〔Franc,ois〕と〔注記〕", "caféとFrançoisと〔注記〕"),
        (
            "そ※［＃小書き平仮名ん、1-2］だ※［＃小書き片仮名ヌ］※［＃小書き濁点付き片仮名カ］",
            "そんだㇴガ",
        ),
        ("三［＃（ヶ）］月の旅", "三ヶ月の旅"),
        ("学［＃（ビテ）］而習［＃（フ）］［＃レ］之［＃（ヲ）］。", "学而習之。"),
        ("「有［＃（リ）］［＃レ］朋」と紀［＃（ノ）］某は言う", "「有朋」と紀ノ某は言う"),
        (
            "※［「てへん＋劣」、第3水準1-84-77］る波［「波」に傍点］と［「注」］",
            "挘る波と［「注」］",
        ),
        ("長い間｜留守だ", "長い間留守だ"),
        ("｜金｜銀｜○｜", "｜金｜銀｜○｜"),
        ("※印と、閉じない《括弧", "※印と、閉じない《括弧"),
    ],
)
def test_only_the_base_text(write, marked, base):
    assert lines(write(work(f"始め\n{marked}\n終り"))) == ["始め", base, "終り"]


@pytest.mark.parametrize(
    "parts",
    [
        {},
        {"legend": ""},
        {"colophon": "\n\n入力：なし\n校正：なし\n青空文庫作成ファイル：\n"},
        {"colophon": "\n［＃本文終わり］\n訳者より\n"},
        {"colophon": ""},
    ],
)
def test_with_and_without_legend_and_colophon(write, parts):
    path = write(work("港《みなと》に着いた。\n朝だった。", **parts))
    assert lines(path) == ["港に着いた。", "朝だった。"]
    assert about(path)["metadata"] == {"title": "港の朝", "author": "無名氏"}


def test_a_legend_that_quotes_the_end_of_the_text(write):
    legend = LEGEND.replace("《》：ルビ", "《》：ルビ\n（例）［＃本文終わり］")
    assert lines(write(work("朝だった。", legend))) == ["朝だった。"]


@pytest.mark.parametrize(
    ("block", "expected"),
    [
        ("甲\n乙訳\n丙改訳", {"author": "甲", "translator": "乙訳; 丙改訳"}),
        ("甲\n乙校訂編纂", {"author": "甲", "editor": "乙校訂編纂"}),
        ("後編\n甲\n乙訳注", {"subtitle": "後編", "author": "甲", "translator": "乙訳注"}),
        ("第二巻\n乙訳", {"subtitle": "第二巻", "translator": "乙訳"}),
    ],
)
def test_translators_and_editors_are_not_the_author(write, block, expected):
    path = write(work("朝").decode("cp932").replace("無名氏", block))
    assert about(path)["metadata"] == {"title": "港の朝", **expected}


def test_rules_and_the_word_for_source_in_the_body_are_text(write):
    body = ["一", RULE, "底本：と彼は書いた。", RULE, "二"]
    assert lines(write(work("\n".join(body)))) == body


def test_it_says_what_it_removed(cli, write):
    path = write(work("港《みなと》に着《つ》いた。［＃改ページ］"))
    removed = {"ruby reading": 2, "note": 1, "legend": 1, "colophon": 1, "title block": 1}
    assert about(path)["removed"] == removed
    assert "2 ruby readings" in cli("count", path).err


def test_its_zip_and_its_line_numbers(write):
    archive = zipped({"minato.txt": work("一\n港《みなと》の朝"), "fig1.png": b"\x89PNG\r\n"})
    path = write(archive, "1_ruby_2.zip")
    assert lines(path) == ["一", "港の朝"]
    assert place(path, "港の") == ("minato.txt", 12)


def test_raw_keeps_the_markup(write):
    assert "港《みなと》" in lines(write(work("港《みなと》")), raw=True)


def test_chinese_title_marks_are_not_ruby(write):
    assert lines(write("我读过《红楼梦》和《史记》。")) == ["我读过《红楼梦》和《史记》。"]


def test_several_works_in_one_file(write):
    path = write(work("一") + work("二", legend="") + work("三"))
    assert lines(path) == ["一", "二", "三"]
    assert place(path, "三")[1] == (work("一") + work("二", legend="")).count(b"\n") + 11


def test_weak_signs_lose_nothing_in_silence(cli, write):
    assert lines(write("朝が来た。\n港へ行く。\n\n雨だ。\n\n底本：なし"))[0] == "朝が来た。"
    assert "--reader plain" in cli("text", write("絵画《ひまわり》を見た。")).err
