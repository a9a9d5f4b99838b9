"""The built-in sections of the style report, a module each."""

NAMES = (
    "size lengths dialogue richness entropy frequent distinctive punctuation markov hinton "
    "surprise distances methods"
)
