import pytest

import corpuslab
from making import about, lines, place, places, tei

PERSONS = (
    '<listPerson><person xml:id="a" sex="1"><persName>First</persName></person>'
    '<person xml:id="b"><persName>Second</persName><sex value="2">female</sex></person>'
    "</listPerson>"
)
POEMS = '<lg><l n="1" resp="#a">one</l><l n="2" resp="#b">two</l><l n="3">three</l></lg>'


@pytest.mark.parametrize(
    ("markup", "original", "regularized"),
    [
        ("a<note>aside</note> b<!-- c -->", "a b", None),
        ("<choice>\n <orig>olde</orig>\n <reg>old</reg>\n</choice>r", "older", "oldr"),
        ("<choice><corr>the</corr><sic>teh</sic></choice>", "teh", "the"),
        ("<choice><abbr>Dr</abbr><expan>Doctor</expan></choice>", "Dr", "Doctor"),
        ("a <app><rdg>dark</rdg><lem>deep</lem></app> sea", "a deep sea", None),
        ("a <app><rdg>dark</rdg><rdg>deep</rdg></app> sea", "a dark sea", None),
        ("a <subst><del>dark</del> <add>deep</add></subst> sea", "a deep sea", None),
        ('har\n  <lb break="no"/>bour', "harbour", None),
        ('har-<lb break="no"/>\n  bour', "harbour", None),
        ("har-<lb/>\nbour, harbour, ta-<lb/>ble", "harbour, harbour, table", None),
        ("sea-<lb/>air, sea-air, well-<lb/>made", "sea-air, sea-air, well-made", None),
        ("<w>the</w><w>sea</w><pc>.</pc>", "the sea.", None),
        ("<w>can</w><w>not</w> <w>go</w>", "cannot go", None),
        ("<forename>A</forename><surname>B</surname>", "A B", None),
        ("deep<lb/>sea", "deep sea", None),
        ("みな<lb/>と", "みなと", None),
        ("みな\n    <lb/>と", "みなと", None),
        ("<ruby><rb>港</rb><rt>みなと</rt></ruby>へ", "港へ", None),
        ("\n  <w>港</w>\n  <w>へ</w>\n  <w>行く</w>\n", "港へ行く", None),
        ("\n  <w>the</w>\n  <w>sea</w>\n  <pc>,</pc>\n  <w>too</w>\n", "the sea, too", None),
        ("<hi>S</hi>ea <fw>12</fw>air", "Sea air", None),
        ('se<gap unit="chars" quantity="2"/>ir', "se□□ir", None),
        (
            'a<gap extent="2 letters"><desc>•</desc></gap>r <gap extent="1+ letters"/>o',
            "a□□r □o",
            None,
        ),
        ('a<gap unit="character" atLeast="1" atMost="3"/>r<gap extent="2 words"/>b', "a□r b", None),
        ('har-<lb/>\n<fw>Sea</fw><lb/><pb n="2"/>\nbour', "harbour", None),
        (
            "<hi>har-</hi>\n<pb/><hi>bour</hi>, <hi>ha&#x17F;&#x2D;<lb/></hi>te",
            "harbour, haſte",
            None,
        ),
        (
            "har-<lb/></p><p>bour, Ebb-<lb/>und Flut, 1850-<lb/>60",
            "harbour, Ebb- und Flut, 1850-60",
            None,
        ),
        ('har-<lb break="no"/>bour, well-<lb/>made', "harbour, well-made", None),
        ("ki<choice><am>~</am><ex>n</ex></choice>g", "ki~g", "king"),
        ("\n<c>a</c>\n<c>t</c>\n<c> </c>\n<c>s</c>\n<c>e</c>\n<c>a</c>\n", "at sea", None),
        ("<c>a</c><c>t</c>\n<c>s</c><c>e</c><c>a</c>", "at sea", None),
        ("山<caesura/>水<mulu>目</mulu>", "山 水", None),
        ('a <delSpan spanTo="#e"/>b</p><p>c<anchor xml:id="e"/>', "a", None),
        ('a <delSpan spanTo="#e"/>b<note>c<anchor xml:id="e"/></note>d', "a d", None),
        ('<anchor xml:id="e"/>a <delSpan spanTo="#e"/>b', "a b", None),
        (
            "har-\nbour, ta-</p><pb/><p>ble, mother-<lb/>in-law",
            "harbour, table, mother-in-law",
            None,
        ),
        (
            "<s>He left</s><s>She stayed</s><listApp><app><lem>He</lem></app></listApp>",
            "He left She stayed",
            None,
        ),
        ("caf&eacute; &amp; <![CDATA[&c;]]>", "café & &c;", None),
    ],
)
def test_one_reading(write, markup, original, regularized):
    path = write(tei(f"<p>{markup}</p>", front="<front><p>Title page</p></front>"))
    assert lines(path) == [original]
    assert lines(path, reading="regularized") == [regularized or original]


def test_lines_metadata_and_places(write):
    path = write(tei("<head>I</head>\n<lg>\n<l>a b</l>\n<l>c\nd</l></lg><p>e</p><p>f</p>"))
    assert lines(path) == ["I", "a b", "c d", "e", "f"]
    assert lines(path, split="paragraph") == ["I", "a b c d", "e", "f"]
    assert about(path)["metadata"] == {"title": "Songs", "author": "Anon"}
    assert [place(path, letter)[1] for letter in "bcd"] == [3, 4, 5]


@pytest.mark.parametrize("beside", [False, True])
def test_elements_have_their_attributes_and_their_persons(write, beside):
    path = write(tei(POEMS, header="" if beside else PERSONS), "edition/poems.xml")
    if beside:
        write(f"<TEI><standOff>{PERSONS}</standOff></TEI>", "edition/people.xml")
    for text in path, "edition":
        assert lines(text, element="l", where="n=3") == ["three"]
        assert lines(text, element="l", where="sex=1") == ["one"]
        assert lines(text, element="l", where={"sex": 2, "name": "second"}) == ["two"]
        assert corpuslab.text(text, element="l").warnings == []


def test_the_cache_and_the_library_follow_the_list_of_persons(write):
    def tokens(text):
        return corpuslab.count(text, element="l", where="sex=1").summary["tokens"]

    path = write(tei(POEMS.replace(">two<", ">second<")), "poems.xml")
    write(PERSONS, "people.xml")
    corpuslab.corpus_add("kept", path)
    assert tokens(path) == len("one")
    write(PERSONS.replace('value="2"', 'value="1"'), "people.xml")
    assert (tokens(path), tokens("kept")) == (len("onesecond"), len("one"))


def test_speeches_leave_out_speakers_and_directions(write):
    speech = '<sp who="#a"><speaker>A.</speaker><l>Go <stage>aside</stage> now</l></sp>'
    path = write(tei(speech + '<sp who="#b"><l>No</l></sp>', header=PERSONS))
    assert lines(path, element="sp", where="who=a") == ["Go now"]
    assert lines(path, element="l", where="sex=2") == ["No"]


PLAY = (
    '<div type="act"><head>Act I</head><div type="scene"><stage>Dusk.</stage>'
    "<sp><speaker>A.</speaker><l>Go <stage>aside</stage> now, and bar the door</l></sp></div>"
    '<div type="scene"><sp><speaker>B.</speaker><l n="9">No</l></sp></div></div>'
)


def test_a_play_is_its_speeches(cli, write):
    path = write(tei(PLAY))
    assert lines(path) == ["Go now, and bar the door", "No"]
    assert "--drama all" in cli("text", path).err
    assert lines(path, drama="all")[:4] == [
        "Act I",
        "Dusk.",
        "A.",
        "Go aside now, and bar the door",
    ]
    assert lines(path, element="stage") == ["Dusk.", "aside"]
    assert [places(path, word)[0][1] for word in ("bar", "no")] == ["act 1, scene 1"] * 2
    assert places(path, "no", unit="word", element="sp") == [(1, "act 1, scene 2, l. 9")]


def test_a_novel_with_a_scene_in_it_keeps_its_headings(write):
    body = f"<head>I</head><p>{'word ' * 9}</p><sp><speaker>A.</speaker><p>Go</p></sp>"
    assert lines(write(tei(body)))[::2] == ["I", "Go"]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (
            '<p>x<lb/>\n<pb n="7"/>a<lb/>x<note>x<lb/>x</note><lb/>b</p>',
            ["p. 7, l. 1", "p. 7, l. 3"],
        ),
        (
            '<p><pb n="7"/><lb/>a<lb/>x<pb ed="other" n="99"/><lb n="10"/>b</p>',
            ["p. 7, l. 1", "p. 7, l. 10"],
        ),
        ('<p>a<pb n="iv"/>b</p>', ["", "p. iv"]),
        (
            '<pb n="0001a"/><lb n="0001a01"/><p>a<lb n="0001a02"/>b</p>',
            ["p. 0001a01", "p. 0001a02"],
        ),
        ('<div type="book" n="2"><l n="5">a</l><l>b</l></div>', ["book 2, l. 5", "book 2"]),
    ],
)
def test_page_and_line(write, body, expected):
    assert [places(write(tei(body)), letter)[0][1] for letter in "ab"] == expected


def test_an_inscription_is_its_first_edition(write):
    path = write(
        tei(
            '<div type="edition"><ab><lb n="1"/>Dis<g type="interpunct"/>Mani<lb n="2" break="no"/>'
            'bus</ab></div><div type="edition"><ab>Deus</ab></div>'
            '<div type="translation"><ab>To</ab></div>'
        )
    )
    assert lines(path) == lines(path, element="ab") == ["Dis Manibus"]
    assert places(path, "bus") == [(1, "l. 2")] and corpuslab.text(path).warnings == []


def test_a_letter_in_the_front_matter_is_not_the_body(write):
    letter = "<floatingText><body><p>letter</p></body></floatingText>"
    assert lines(write(tei(f"<p>a</p>{letter}", front=f"<front>{letter}</front>"))) == [
        "a",
        "letter",
    ]


def test_declared_characters(write):
    header = (
        '<charDecl><char xml:id="a"><mapping type="PUA">U+F0001</mapping>'
        '<mapping type="normal_unicode">U+5CF0</mapping></char>'
        '<char xml:id="b"><charProp><localName>normalized form</localName>'
        "<value>嶺</value></charProp>"
        '</char><char xml:id="c"><mapping type="PUA">U+F0002</mapping></char></charDecl>'
    )
    body = '<jhead>卷一</jhead><g ref="#a">\U000f0001</g>'
    body += '<g ref="#b"/><g ref="#b">岭</g><g ref="#c">\U000f0002</g>'
    assert lines(write(tei(body, header))) == ["卷一", "峰嶺岭〓"]


@pytest.mark.parametrize(
    ("markup", "named"),
    [
        ('<include xmlns="http://www.w3.org/2001/XInclude" href="two.xml"/>', "two.xml"),
        ('<app from="#a"><lem>sea</lem><rdg>bay</rdg></app>', "<app from>"),
        ('<delSpan spanTo="#nowhere"/>', "<delSpan>"),
        ('<l copyOf="#a"/>', "copyOf"),
    ],
)
def test_what_is_not_followed_is_warned_of(cli, write, markup, named):
    run = cli("text", write(tei(f'<p xml:id="a">sea</p>{markup}')))
    assert run.out == "sea\n" and named in run.err
    cli("text", write(tei(markup))).assert_refused(1, "no text", named)


def test_the_first_declaration_of_an_entity_wins(write):
    doctype = '<!DOCTYPE TEI [<!-- <!ENTITY e "x"> --><!ENTITY e "a"><!ENTITY e "y">]>'
    assert lines(write(tei("<p>&e;</p>", doctype=doctype))) == ["a"]


def test_a_word_keeps_its_lost_letters(write):
    path = write(
        tei(
            '<p>h<gap extent="2 letters"/>bour <gap extent="3 letters"/>'
            ' wal<gap extent="1 letter"/></p>'
        )
    )
    assert lines(path, unit="word") == ["h□□bour wal□"]


def test_a_note_gives_only_its_numbered_elements(write):
    path = write(tei('<l n="1">a</l><note><l n="2">b</l><l>quoted</l></note>'))
    assert (lines(path), lines(path, element="l")) == (["a"], ["a", "b"])


def test_the_reading_is_in_the_cache_key(write):
    path = write(tei("<p><choice><orig>olde</orig><reg>old</reg></choice></p>"))
    counted = [corpuslab.count(path, reading=r) for r in ("original", "regularized")]
    assert [result.summary["tokens"] for result in counted] == [4, 3]


def test_mistakes(cli, write):
    cli("text", write(tei(POEMS)), "--element", "sp").assert_refused(1, "<sp>", "l, lg")
    cli("text", write(tei("\n<p>a"), "bad.xml")).assert_refused(1, "bad.xml", "line 2")
    assert "--element had no effect" in cli("text", "harbour", "--element", "l").err
    assert "not TEI" in cli("text", write("<letter>a</letter>", "a.xml")).err
