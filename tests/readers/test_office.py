"""Word's fields, styles and embedded parts; ODT; RTF."""

import pytest

import corpuslab
from making import WORD, about, docx, lines, odt, place, zipped


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def field(instruction, result=None):
    def mark(kind):
        return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'

    if "<w:" not in instruction:
        instruction = f"<w:r><w:instrText>{instruction}</w:instrText></w:r>"
    shown = "" if result is None else mark("separate") + run(result)
    return mark("begin") + instruction + shown + mark("end")


def alternatives(choice, fallback):
    return f"<x:AlternateContent><x:Choice>{choice}</x:Choice>{fallback}</x:AlternateContent>"


@pytest.mark.parametrize(
    ("markup", "expected"),
    [
        (field('HYPERLINK "http://a"', "link"), "link"),
        (field(field("REF a", "inner"), "outer"), "outer"),
        (field(r"EQ \* jc2 \* hps10 \o\ad(\s\up 9(かもめ),鴎)"), "鴎"),
        (field(r"eq \o\ac(○,秘)"), "秘"),
        (field(r'SYMBOL 97 \f "Symbol"'), "α"),
        (field('XE "index entry"'), ""),
        (f'<w:fldSimple w:instr="DATE">{run("1850")}</w:fldSimple>', "1850"),
        (alternatives(run("once"), f"<x:Fallback>{run('once')}</x:Fallback>"), "once"),
        (alternatives('<x:symEx x:char="1F30A"/>', ""), "🌊"),
        (
            '<w:r><w:sym w:font="Symbol" w:char="F06C"/>'
            '<w:sym w:font="Wingdings" w:char="F04A"/></w:r>',
            "λ",
        ),
        (f"<w:sdt><w:sdtPr><w:showingPlcHdr/></w:sdtPr>{run('Click here')}</w:sdt>", ""),
        (f"<w:sdt><w:sdtPr/><w:sdtContent>{run('typed')}</w:sdtContent></w:sdt>", "typed"),
    ],
)
def test_word_text_appears_once(write, markup, expected):
    assert lines(write(docx(f"<w:p>{run('[')}{markup}{run(']')}</w:p>"))) == [f"[{expected}]"]


def test_word_styles_that_hide(write):
    styles = (
        f'<w:styles xmlns:w="{WORD}"><w:style w:styleId="A"><w:rPr><w:vanish/></w:rPr></w:style>'
        '<w:style w:styleId="B"><w:basedOn w:val="A"/></w:style>'
        '<w:style w:styleId="C"><w:basedOn w:val="C"/></w:style></w:styles>'
    )
    first = run("a", '<w:rStyle w:val="C"/>') + run("x", '<w:rStyle w:val="B"/>')
    second = run("x") + run("b", '<w:vanish w:val="False"/>') + run("c", '<w:rStyle w:val="A"/>')
    body = f'<w:p>{first}</w:p><w:p><w:pPr><w:pStyle w:val="B"/></w:pPr>{second}</w:p>'
    assert lines(write(docx(body, **{"word/styles.xml": styles}))) == ["a", "bc"]


def links(kind, target):
    return (
        f'<Relationships><Relationship Id="r" Type="a/{kind}" Target="{target}"/></Relationships>'
    )


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.html", "<p>café</p>"),
        ("a.txt", "café"),
        ("a.rtf", r"{\rtf1 caf\'e9}"),
        ("a.docx", docx(f"<w:p>{run('café')}</w:p>")),
        (
            "a.mht",
            "Content-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n<p>caf=C3=A9",
        ),
    ],
    ids=range(5),
)
def test_a_document_embedded_in_word(write, name, content):
    body = f'<w:p>{run("one")}</w:p><w:altChunk x:id="r"/><w:p>{run("two")}</w:p>'
    parts = {"word/_rels/document.xml.rels": links("aFChunk", f"/{name}")}
    assert name in corpuslab.text(write(docx(body, **parts))).warnings[0]
    assert lines(write(docx(body, **parts, **{name: content}))) == ["one", "café", "two"]


def test_the_package_names_words_main_part(write):
    body = f'<w:document xmlns:w="{WORD}"><w:p>{run("main")}</w:p></w:document>'
    parts = {
        "[Content_Types].xml": "<a/>",
        "word/documenttasks/a.xml": "<a/>",
        "word/Main.xml": body,
    }
    assert lines(
        write(zipped(parts | {"_rels/.rels": links("officeDocument", "word/main.xml")}))
    ) == ["main"]


def test_odt(write):
    styles = (
        '<style:style style:name="A"><style:text-properties text:display="none"/></style:style>'
        '<style:style style:name="B" style:parent-style-name="A"/>'
    )
    body = """
      <text:tracked-changes><text:deletion><text:p>old</text:p></text:deletion></text:tracked-changes>
      <text:h><text:number>1.</text:number>Tides</text:h>
      <text:p>a<text:s/>b<text:tab/>c<text:note><text:p>note</text:p></text:note><text:line-break/>d<text:span
        text:style-name="B">hidden</text:span>e<text:soft-page-break/>f</text:p>
      <text:list><text:list-item><text:p><text:ruby><text:ruby-base>港</text:ruby-base><text:ruby-text
        >みなと</text:ruby-text></text:ruby><office:annotation><text:p>check</text:p></office:annotation></text:p>
      </text:list-item></text:list>
      <text:section text:display="none"><text:p>draft</text:p></text:section>
      <table:table><table:table-cell><text:p>cell</text:p></table:table-cell></table:table>
    """
    path = write(odt(body, styles, **{"meta.xml": "<a><meta><title>Tides</title></meta></a>"}))
    assert lines(path) == ["Tides", "a b c", "def", "港", "cell"]
    assert place(path, "港")[1] == 3 and about(path)["metadata"] == {"title": "Tides"}


def test_an_odt_that_cannot_be_read(cli, write):
    locked = odt("", **{"META-INF/manifest.xml": "<m><encryption-data/></m>"})
    cli("text", write(locked, "a.odt")).assert_refused(1, "a.odt", "password")
    sheet = zipped({"mimetype": "", "content.xml": "<a><body><spreadsheet/></body></a>"})
    cli("text", write(sheet, "a.ods")).assert_refused(1, "a.ods", ".xlsx")
    cli("text", write(odt("<text:p>"), "b.odt")).assert_refused(1, "b.odt", "not well-formed")


FONTS = (
    r"{\fonttbl{\f0\fcharset0 Times;}{\f1\fcharset128{\*\panose 02}MS Mincho;}"
    r"{\f2\fcharset204 Times Cyr;}{\f3\fcharset2 Symbol;}}{\colortbl;\red0;}"
)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("a{\\b b}\nc\\par d\\line e\\\nf", ["abc", "d", "e", "f"]),
        (r"caf\'e9 \ldblquote a\emdash b\rdblquote  \{\\\}\~c\-d", ['café "a—b" {\\} cd']),
        (r"{\f1 \'8d\'60\'94\\\'83A}{\f2 \'ec\'e8\'f0}\'e9", ["港能アмирé"]),
        (r"\u28207?\uc2\u-10180\'3f\'3f\u-8438??{\uc0\u233 }x", ["港🌊éx"]),
        (r"a{\v hidden}{\deleted old}\v b\v0 c", ["ac"]),
        (r"{\header head}a{\footnote note}{\*\unknown x}{\pict\bin3 }}}}b", ["ab"]),
        (r'{\field{\*\fldinst HYPERLINK "http://a"}{\fldrslt link}}', ["link"]),
        (r"{\field{\*\fldinst EQ \\o\\ad(\\s\\up 9(ruby),base)}{\fldrslt}}", ["base"]),
        (r"{\listtext 1.\tab}a\cell b\cell\row", ["a", "b"]),
        (r"{\upr{?}{\*\ud{\u28207?}}}{\f3 lo}", ["港λο"]),
        ("café", ["café"]),
    ],
)
def test_rtf(write, body, expected):
    assert lines(write(rf"{{\rtf1\ansi\ansicpg1252\deff0{FONTS}{body}}}")) == expected


def test_rtf_properties_lines_and_damage(cli, write):
    text = r"{\rtf1\ansi\ansicpg1251{\info{\title Tides}{\author Ames}{\operator B}}a\par\'ec\par}"
    assert about(write(text))["metadata"] == {"title": "Tides", "author": "Ames"}
    assert place(write(text), "м")[1] == 2
    cli("text", write(text[:-3], "a.rtf")).assert_refused(1, "a.rtf", "cut short")
