"""A paragraph for a paper, and all that it takes to make the report again."""

from corpuslab.hookspecs import Finding, Section, Study

_TOKENIZERS = {"letter-runs": "runs of letters and digits", "white-space": "parted by white space"}
_DEFAULT_WORDS = {"graphemes": "letter-runs", "code-points": "white-space"}


def examine(study: Study) -> Finding:
    made = study.provenance()
    settings, inputs = made["settings"], made["inputs"]
    steps = ["normalised to Unicode NFC", *["put in lower case"] * (not settings["keep_case"])]
    steps += [f"folded for {', '.join(settings['fold'])}"] * bool(settings["fold"])
    steps += ["stripped of punctuation"] * settings["no_punctuation"] + [
        "stripped of spaces"
    ] * settings["no_spaces"]
    steps += [f"limited to {', '.join(settings['script'])}"] * bool(settings["script"])
    prepared = (
        "taken as it stands"
        if settings["raw"]
        else " and ".join(filter(None, [", ".join(steps[:-1]), steps[-1]]))
    )
    whole = (
        " Sentences, dialogue, punctuation, vowel chains and surprise were measured with all "
        "punctuation and scripts kept."
    ) * bool(settings["no_punctuation"] or settings["script"])
    readers = ", ".join(dict.fromkeys(f"{each['reader']} ({each['encoding']})" for each in inputs))
    # Where characters are counted, the setting names their rule, and words follow the default.
    name = _DEFAULT_WORDS.get(settings["tokenizer"], settings["tokenizer"])
    tokenizer = _TOKENIZERS.get(name) or f"found by {name}"
    if settings["dictionary"]:
        tokenizer += f" with {settings['dictionary']}"
    paragraph = (
        f"The {'file was' if len(inputs) == 1 else f'{len(inputs)} files were'} analysed with "
        f"corpuslab {made['version']}, read as {readers}. "
        f"The text was {prepared}.{whole} Characters are "
        f"{'code points' if settings['raw'] else 'grapheme clusters'}, and words, "
        f"where there are any, are {tokenizer}. "
        "No n-gram crosses the end of a line. Language models use modified Kneser-Ney smoothing "
        "(Chen and Goodman 1998) and are measured on held-out lines, "
        f"with the random seed {settings['seed']}."
    )
    rows = [
        {"file": each["name"], "split": each["split"], "sha256": each["sha256"]} for each in inputs
    ]
    return Finding(
        paragraph, rows, remarks=[f"To make this again: {made['command']}"], on_screen=False
    )


SECTION = Section(
    name="methods", title="Methods", summary="A paragraph to cite, with hashes.", examine=examine
)
