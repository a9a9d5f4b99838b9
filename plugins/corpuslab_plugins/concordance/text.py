"""`text`: the prepared lines (split, normalised and tokenised), exactly as they are counted."""

from corpuslab.sdk import PREPARING, READING, Result, Session, TextName, command
from corpuslab.sdk.results import Column, Layout, Table, ngram_noun, quantity


@command(READING, PREPARING)
def text(session: Session, text: TextName) -> Result:
    """Print a text's lines exactly as they are counted.

    Example:
        >>> corpuslab.text("harbour").tables["lines"]["text"][0]
        'the harbour'
    """
    corpus = session.texts.read(session.texts.find(text))
    tokens, lines = len(corpus), corpus.line_count
    columns = (Column("text", "text"),)
    table = Table("Prepared lines", columns, lines, lambda limit: {"text": corpus.lines(limit)})
    size = quantity(tokens, ngram_noun(session.unit, 1))
    return session.result(
        f"{corpus.name} has {size} in {quantity(lines, 'line')}.",
        summary={"lines": lines, "tokens": tokens},
        tables={"lines": table},
        _layout=Layout(lines_table="lines"),
    )
