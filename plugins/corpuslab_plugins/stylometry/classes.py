"""`classes`: the classes of a text's letters or words, such as vowels and consonants."""

from typing import Annotated

from corpuslab.sdk import PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import Seed


@command(READING, PREPARING)
def classes(
    session: Session,
    text: TextName,
    *,
    states: Annotated[int, Parameter("How many classes to find.", minimum=2, maximum=50)] = 2,
    seed: Seed = 0,
) -> Result:
    """Sort a text's characters, or its words, into classes by how they follow one another.

    No language is assumed. In an alphabet, two classes are usually the vowels and the consonants.

    Example:
        >>> table = corpuslab.classes("essay", no_punctuation=True).tables["classes"]
        >>> "".join(sorted(table["symbol"][table["class"] == table["class"][0]]))
        ' aeiouy'
    """
    from corpuslab_plugins.stylometry.classes_result import build_result
    from corpuslab_plugins.stylometry.symbol_classes import find_classes

    corpus = session.texts.read(session.texts.find(text))
    return build_result(session, corpus, find_classes(corpus.name, corpus.text, states, seed))
