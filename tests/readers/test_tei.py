import pytest

import corpuslab
from making import about, lines, place, tei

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
