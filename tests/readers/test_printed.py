"""PDF, text with form feeds, ALTO and PAGE. The prose is model-written."""

import textwrap

import pytest

import corpuslab
from making import about, lines, pdf, places

PARAGRAPHS = [
    "The surveyor came down to the landing before the tide had turned, and stood for some time "
    "with his instruments beside him while the boatman finished a long breakfast in the shed.",
    "Nobody in the village understood why the marsh should be measured again, since it had been "
    "measured twice within living memory and had not grown any drier on either of those occasions.",
    "By evening he had planted eleven flags, lost a boot in the soft ground behind the chapel, and "
    "written to his sister that the people were civil and the beds were very damp indeed.",
    "She answered by return that he had said the same of every place since he first left home, and "
    "that a parcel of flannel would follow as soon as the carrier could be got to take it.",
]
WRAPPED = [line for text in PARAGRAPHS for line in textwrap.wrap(text, 48, initial_indent="   ")]
PAGES = [WRAPPED[start : start + 3] for start in range(0, len(WRAPPED), 3)]
MARGINS = {  # the lines above and below the page with this number
    "head and number": lambda n: (["THE MARSH"], [f"- {n} -"]),
    "facing pages": lambda n: ([f"THE MARSH   {n}" if n % 2 else f"{n}   A Surveyor's Year"], []),
    "changing heads": lambda n: (
        [f"{['Tides', 'Flags', 'Boots', 'Beds', 'Post', 'Mud', 'Wool'][n % 7]} {n}"],
        [],
    ),
    "footers": lambda n: ([], ["Printed for private circulation.", f"Page {n} of 40"]),
    "misread heads": lambda n: (
        [f"THE {'SVRVEY' if n == 13 else 'SURVEY'} OF THE MARSH", str(n)],
        [],
    ),
}


def as_text(pages, margins):
    return "".join(
        "\n\n".join(filter(None, map("\n".join, (margins(n)[0], page, margins(n)[1])))) + "\n\f"
        for n, page in enumerate(pages, 11)
    )


def as_pdf(pages, margins, **options):
    def placed(texts, top):
        return [
            (40 + 6 * (len(t) - len(t.lstrip())), top - 12 * i, t.strip())
            for i, t in enumerate(texts)
        ]

    # As word processors do, it draws the margins before the body.
    return pdf(
        *(
            placed(margins(n)[1], 50) + placed(margins(n)[0], 570) + placed(page, 520)
            for n, page in enumerate(pages, 11)
        ),
        **options,
    )


def no_margins(_):
    return [], []


@pytest.mark.parametrize("make", [as_text, as_pdf])
@pytest.mark.parametrize("margins", MARGINS)
def test_pages_give_the_paragraphs_and_their_printed_numbers(write, make, margins):
    path = write(make(PAGES, MARGINS[margins]))
    assert lines(path) == PARAGRAPHS
    assert corpuslab.text(path).warnings == []
    page = 11 + next(n for n, page in enumerate(PAGES) if "chapel" in "".join(page))
    assert places(path, "chapel")[0][1] == f"p. {page}"


def test_the_note_and_the_way_to_keep_everything(cli, write):
    path = write(as_text(PAGES, MARGINS["head and number"]))
    assert f"removed {len(PAGES)} running heads, {len(PAGES)} page numbers" in cli("text", path).err
    assert lines(path, reader="plain", split="line").count("THE MARSH") == len(PAGES)


def test_a_line_is_that_of_the_file(write):
    text = as_text(PAGES, MARGINS["head and number"])
    assert places(write(text), "chapel")[0][0] == text[: text.index("chapel")].count("\n") + 1


@pytest.mark.parametrize("make", [as_text, as_pdf])
@pytest.mark.parametrize(
    "pages",
    [
        [[f"Chapter {n}", f"{word} is here."] for n, word in enumerate(["One", "Two", "Three"], 1)],
        [[f"The {word} goes by,", "And so do I."] for word in ("day", "tide", "year", "crow")],
        [["This page is alike."]] * 4,
        [
            [
                "ORLA",
                f"Who {w}?",
                "BREN",
                f"I {w}.",
                "ORLA",
                f"You {w}!",
                "BREN",
                w,
                "ORLA",
                f"No {w}",
            ]
            for w in ("ran", "sat", "hid")
        ],
        [["It was in", "1850"], ["and then in", "1862"]],
        *(
            [
                [head.format(n), "", f"We saw a {w}."]
                for n, w in enumerate(["ship", "mill", "ford"], 4)
            ]
            for head in ("Canto {}", "March {}", "{}. A Hymn", "191{}", "My dear Orla,")
        ),
    ],
    ids=range(10),
)
def test_text_at_the_edge_of_a_page_stays(write, make, pages):
    words = " ".join(lines(write(make(pages, no_margins))))
    assert words == " ".join(line for page in pages for line in page if line)


@pytest.mark.parametrize("make", [as_text, as_pdf])
def test_broken_words(write, make):
    pages = [
        [
            "The sea-wall ran round the har-",
            "bour, and the harbour had an old sea-",
            "wall for in-",
        ],
        [
            "shore boats, both the pre-",
            "and the post-war ones of Anglo-",
            "Saxon build and car¬",
            "vel.",
        ],
    ]
    words = " ".join(lines(write(make(pages, MARGINS["head and number"]))))
    assert words == (
        "The sea-wall ran round the harbour, and the harbour had an old sea-wall for inshore "
        "boats, both the pre- and the post-war ones of Anglo-Saxon build and carvel."
    )


@pytest.mark.parametrize("hyphen", ["¬", "\u00ad"])
def test_a_soft_break_is_joined_in_lines_that_stay(write, hyphen):
    path = write(f"A har{hyphen}\nbour wall\nis here")
    assert lines(path) == lines(path, split="line") == ["A harbour", "wall", "is here"]
    assert [places(path, word)[0][0] for word in ("harbour", "wall")] == [1, 2]
    assert lines(path, raw=True) == [f"A har{hyphen}", "bour wall", "is here"]


def test_verse_in_a_pdf_keeps_its_lines(write):
    verse = ["The tide is out, the flags are set,", "The boatman has not started yet,"]
    verse += ["The chapel leans towards the sea", "And all the beds are damp to me."]
    assert lines(write(as_pdf([verse], no_margins))) == verse


def test_a_pdfs_footnote_does_not_break_a_word(write):
    first = [
        (40, 500, "The tide1 ran very high, and it was extra-"),
        (40, 60, "1 See the almanac.", 7),
    ]
    path = write(pdf(first, [(40, 500, "ordinary to see the 11 boats so far up.")]))
    assert lines(path) == [
        "The tide ran very high, and it was extraordinary to see the 11 boats so far up."
    ]


def test_alto_zones(write):
    tags = '<Tags><OtherTag ID="n" LABEL="NumberingZone"/></Tags>'
    blocks = f'<TextBlock TAGREFS="n">{alto_line("57")}</TextBlock>'
    blocks += f"<TextBlock>{alto_line('a')}</TextBlock>"
    path = write(f"<alto>{tags}<Page>{blocks}</Page></alto>")
    assert (lines(path), places(path, "a")) == (["a"], [(2, "p. 57")])


def test_a_scan_is_named_as_one(cli, write):
    cli("text", write(pdf(None, None), "a.pdf")).assert_refused(1, "a.pdf", "scan", "OCR")
    (warning,) = corpuslab.text(write(pdf([(40, 500, "Preface")], None, None))).warnings
    assert "of its 3 pages" in warning and "2, 3" in warning


def test_a_damaged_pdf_and_its_properties(cli, write):
    data = as_pdf(PAGES, no_margins, info="/Title (The Marsh) /Author (anonymous)")
    cli("text", write(data[: len(data) // 2], "a.pdf")).assert_refused(1, "a.pdf", "cut short")
    assert about(write(data, "ames_b.pdf"))["metadata"] == {"author": "ames", "title": "The Marsh"}


def alto_line(text, end=""):
    strings = "<SP/>".join(f'<String CONTENT="{word}"/>' for word in text.split())
    return f"<TextLine>{strings}{end}</TextLine>\n"


def test_alto(write):
    first = (
        '<SP/><String CONTENT="har" SUBS_TYPE="HypPart1" SUBS_CONTENT="harbour"/><HYP CONTENT="-"/>'
    )
    own = '<SP/><String CONTENT="sea" SUBS_TYPE="HypPart1" SUBS_CONTENT="sea-wall"/><HYP/>'
    path = write(
        '<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#"><Layout><Page PRINTED_IMG_NR="7">'
        f"<TopMargin><TextBlock>{alto_line('GAZETTE')}</TextBlock></TopMargin><PrintSpace><TextBlock>"
        f"{alto_line('Boats lay in the', first)}{alto_line('bour by the old', own)}</TextBlock>"
        '</PrintSpace></Page><Page PRINTED_IMG_NR="8"><PrintSpace><ComposedBlock><TextBlock>'
        f"{alto_line('wall all night.')}</TextBlock></ComposedBlock><TextBlock><TextLine>"
        '<String CONTENT="No"/><String CONTENT="wind."/></TextLine></TextBlock></PrintSpace></Page>'
        "</Layout></alto>"
    )
    assert lines(path) == ["Boats lay in the harbour by the old sea-wall all night.", "No wind."]
    assert places(path, "boats") + places(path, "night") == [(2, "p. 7"), (4, "p. 8")]


def test_page_xml(write):
    def text(content, index=0):
        return f'<TextEquiv index="{index}"><Unicode>{content}</Unicode></TextEquiv>'

    glyphs = "".join(f"<Glyph>{text(letter)}</Glyph>" for letter in "Yours")
    order = "".join(
        f'<RegionRefIndexed index="{n}" regionRef="{r}"/>' for r, n in ("c2", "a0", "b1")
    )
    path = write(
        f"<PcGts><Page><ReadingOrder><OrderedGroup>{order}</OrderedGroup></ReadingOrder>"
        f'<TextRegion id="c"><TextLine><Word>{glyphs}</Word><Word>{text("ever")}</Word></TextLine>'
        f'</TextRegion><TextRegion id="n" type="page-number">{text("(4)")}</TextRegion>'
        f'<TextRegion id="h" custom="structure {{type:header;}}">{text("Letters")}</TextRegion>'
        f'<TextRegion id="b"><TextLine><Word>{text("he")}</Word>{text("hc hay", 2)}'
        f"{text('he hay is gath¬', 1)}</TextLine><TextLine>{text('ered.')}</TextLine>"
        f'{text("he hay is gathered.")}</TextRegion><TextRegion id="a" type="drop-capital">'
        f"{text('T')}</TextRegion></Page></PcGts>"
    )
    assert lines(path) == ["The hay is gathered.", "Yours ever"]
    assert places(path, "hay") == [(1, "p. 4")]
