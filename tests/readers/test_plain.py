"""The warning about formats that no reader knows. The samples are model-written."""

import pytest

import corpuslab
from making import tei

SAID = ["the tide is out again", "we could walk across", "not before the evening", "bring a lamp"]


def each(template):
    return "\n".join(template.format(n=n, said=said) for n, said in enumerate(SAID, 1))


UNKNOWN = {
    "chat": "@Begin\n" + each("*CHI:\t{said} .\n%com:\tpoints"),
    "textgrid": each('intervals [{n}]:\n  xmin = {n}.5\n  text = "{said}"'),
    "short textgrid": each('{n}.0312\n{n}.5625\n"{said}"'),
    "tesserae": each("<ames. mar. 1.{n}>\t{said}"),
    "latex": "\\begin{document}\n" + each("\\section{{Tides}} {said} \\cite{{a{n}}}"),
    "wikitext": each("'''Elm''' is [[town|here]], {said}.{{{{citation needed}}}}"),
    "penn trees": each("(S (NP (DT the) (NN tide)) (VP (VBZ is) (RB out)))"),
    "toolbox": each("\\tx {said}\n\\ft {said}"),
    "usfm": each("\\v {n} {said}"),
    "verse numbers": each("1:{n} {said}"),
    "chat log": each("12/03/2020, 10:1{n} - Orla: {said}"),
    "lyrics": each("[00:1{n}.00]{said}"),
    "substation": each("Dialogue: 0,0:00:0{n}.00,0:00:09.00,Default,,0,0,0,,{said}"),
    "speakers": each("ORLA.\n{said}\n{said}"),
    "japanese speakers": each("話者Ａ：潮がまた引いたようですね。"),
    "columns": "\n".join(f"{word} NN O" for word in " ".join(SAID).split()),
    "bbcode": each("[quote=orla]{said}[/quote]"),
    "numbers": each("{n} 0.25 13.5 1,200 tide"),
}
PROSE = {
    "dialogue": each('"{said}," said Mr. Ames.\nMr. Birch said: "No."'),
    "dashes": each("— {said} ?"),
    "anaphora": each("I sing {said},"),
    "emphasis": each("_{said}_ and *{said}* [sic]"),
    "numbered poems": each("{n}\n{said}\n{said}\n{said}\n{said}"),
    "dates": each("In 185{n} {said}, and on 3 May {said}."),
    "an inscription": each("imp[erator] caes[ar] div(i) f(ilius) <e>t"),
    "words in capitals": "\n".join(" ".join(SAID).upper().split()),
    "sentence marks": each("<s> {said} <unk> </s>"),
}


@pytest.mark.parametrize("name", UNKNOWN)
def test_markup_numbers_and_labels_get_a_warning_with_a_line(write, name):
    (warning,) = corpuslab.count(write(UNKNOWN[name])).warnings
    number, shown = warning.split("Line ")[1].split(" is “")
    assert " ".join(UNKNOWN[name].split("\n")[int(number) - 1].split())[:80] + "”" in shown


@pytest.mark.parametrize("name", PROSE)
def test_prose_and_verse_get_none(write, name):
    assert corpuslab.count(write(PROSE[name])).warnings == []


def test_a_long_file_is_sampled_beyond_its_opening(write):
    text = "\n".join(SAID * 30) + "\n" + "\n".join([UNKNOWN["tesserae"]] * 200)
    assert "plain text" in corpuslab.count(write(text)).warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "<corpus><head>A</head>\n" + each('<t word="{said}" id="s{n}"/>') + "</corpus>",
        tei("<head>A</head>\n" + each("<note>{said}</note>")),
    ],
    ids=["attributes", "notes"],
)
def test_xml_that_yields_next_to_nothing(write, text):
    warning = corpuslab.count(write(text, "a.xml")).warnings[-1]
    assert "next to none" in warning and "Line 4" in warning and SAID[2] in warning


@pytest.mark.slow
def test_no_real_prose_verse_or_word_list_gets_the_warning(data):
    folders = ["brent", "federalist", "gutenberg", "novels-en", "textbook", "tutorial", "udhr"]
    for path in [*(data / name for name in folders), data / "brown/brown.txt"]:
        assert [w for w in corpuslab.corpus_show(path).warnings if "plain text" in w] == []
