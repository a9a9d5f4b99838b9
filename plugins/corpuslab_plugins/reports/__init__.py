"""`style`: a report on the style of texts. Any plugin can add a section to it."""

from corpuslab.hookspecs import Command, Section, hookimpl


@hookimpl
def corpuslab_commands() -> list[Command]:
    from corpuslab_plugins.reports import style

    return [style.style]


@hookimpl
def corpuslab_sections() -> list[Section]:
    from corpuslab_plugins.reports.sections.distances import DISTANCES
    from corpuslab_plugins.reports.sections.lengths import LENGTHS, SIZE
    from corpuslab_plugins.reports.sections.letters import HINTON, MARKOV
    from corpuslab_plugins.reports.sections.methods import METHODS
    from corpuslab_plugins.reports.sections.ngrams import DISTINCTIVE, FREQUENT
    from corpuslab_plugins.reports.sections.predictability import ENTROPY, SURPRISE
    from corpuslab_plugins.reports.sections.punctuation import DIALOGUE, PUNCTUATION
    from corpuslab_plugins.reports.sections.richness import RICHNESS

    return [  # in the order of the report
        *(SIZE, LENGTHS, DIALOGUE, RICHNESS, ENTROPY, FREQUENT, DISTINCTIVE),
        *(PUNCTUATION, MARKOV, HINTON, SURPRISE, DISTANCES, METHODS),
    ]
