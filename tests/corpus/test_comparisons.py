"""--where with <, <=, > and >=."""

import datetime
import operator

import pytest
from hypothesis import given
from hypothesis import strategies as st

import corpuslab
from corpuslab.corpus.ordinals import ordinal
from corpuslab.corpus.selection import parse_conditions
from making import lines

OPERATORS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


@pytest.fixture
def dated(write):
    """A folder with a file for each year. The file's text is its letter."""

    def dated(*years):
        rows = [f'{letter},"{year}"' for letter, year in zip("abcdefgh", years, strict=False)]
        for row in rows:
            write(row[0], f"works/{row[0]}.txt")
        write("\n".join(["file,year", *rows]), "works/metadata.csv")
        return "works"

    return dated


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("year<1860", "ab"),
        ("year <= 1860", "abcd"),
        ("Year>1860", "e"),
        ("year>=1860", "cde"),
        (["year>=1000", "year<1861"], "bcd"),
    ],
)
def test_years_are_compared_as_numbers_and_a_date_is_within_its_year(dated, where, expected):
    folder = dated("935", "1859-12-31", "1860.0", "31 Dec 1860", "１８６１")
    assert "".join(lines(folder, where=where)) == expected


@given(st.dates(datetime.date(1000, 1, 1)), st.integers(-40, 0), st.sampled_from(list(OPERATORS)))
def test_dates_in_each_spelling_compare_as_python_does(day, shift, sign):
    bound = max(day + datetime.timedelta(shift), datetime.date(1000, 1, 1))
    month = datetime.date(2000, day.month, 1).ctime().split()[1]
    spellings = "{y}-{m:02}-{d:02}", "{y}/{m}/{d}", "{d}.{m}.{y}", "{y}年{m}月{d}日"
    for spelling in (*spellings, "{n} {d}, {y}", "{d} {n} {y}", "{y}-{m:02}-{d:02} 12:30:00"):
        value = spelling.format(y=day.year, m=day.month, d=day.day, n=month)
        for a, b, left, right in (day, bound, value, bound), (bound, day, bound, day):
            (condition,) = parse_conditions(f"date{sign}{right}")
            assert condition.holds({"date": str(left)}) is OPERATORS[sign](a, b), value


def test_what_is_a_number_and_what_is_neither():
    assert [ordinal(value) for value in ("-44", "2.5", "2,5", "12,000", "0")] == [
        (-44,),
        (2.5,),
        (2.5,),
        (12000,),
        (0,),
    ]
    for value in "", "c. 1850", "1850s", "1850-55", "13/13/1860", "nan", "1e3", "Spring 1860":
        assert ordinal(value) is None, value


def test_dates_that_could_be_read_in_two_ways(dated):
    folder = dated("18500101", "12/25/1860", "25/1/1860", "3/5/1860", "3/5/1850")
    assert lines(folder, where="year<1860-06-01") == ["a", "c", "e"]
    assert lines(folder, where="year>=1860") == ["b", "c", "d"]
    assert parse_conditions("size>5000")[0].holds({"size": "18500101"})


def test_documents_that_cannot_be_compared_are_named_also_from_the_cache(dated):
    folder = dated("1850-03-01", "c. 1850", "", "1850", "1849")
    for _ in range(2):
        result = corpuslab.count(folder, where="year<1850-06-01")
        assert list(result.tables["ngrams"]["ngram"]) == ["a", "e"]
        (warning,) = result.warnings
        assert "3 documents were left out" in warning and "b.txt has 'c. 1850'" in warning
    assert corpuslab.count(folder, where=["year<1900", "file=a.txt"]).warnings == []


def test_a_sign_in_a_value_or_a_key_is_no_comparison(write):
    table = write("text,title,age>18\nx,a<b,yes\ny,c,no", "people.csv")
    assert lines(table, column="text", where="title=a<b") == ["x"]
    assert lines(table, column="text", where="age>18=no") == ["y"]


def test_mistakes(cli, dated):
    folder = dated("early", "late")
    cli("count", folder, "--where", "year<late").assert_refused(2, "numbers and dates")
    cli("count", folder, "--where", "year<1860").assert_refused(1, "a number or a date", "early")
    cli("count", folder, "--where", "yaer<1860").assert_refused(1, "year?")
    cli("count", folder, "--where", "year").assert_refused(2, "quotation marks")
