"""`style`: a report on the style of texts. Any plugin can add a section to it."""

from corpuslab.hookspecs import Command, Section, hookimpl
from corpuslab_plugins import load

# In the order of the report.
_SECTIONS = """
lengths.size lengths.lengths punctuation.dialogue richness.richness predictability.entropy
ngrams.frequent ngrams.distinctive punctuation.punctuation word_classes.pos
word_classes.japanese letters.markov letters.hinton
predictability.surprise distances.distances methods.methods
"""


@hookimpl
def corpuslab_commands() -> list[Command]:
    return load(__name__, "style.style")


@hookimpl
def corpuslab_sections() -> list[Section]:
    return load(f"{__name__}.sections", *_SECTIONS.split())
