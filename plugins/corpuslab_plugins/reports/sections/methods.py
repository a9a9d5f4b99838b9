"""The section `methods`: a paragraph for a paper, and the command that reproduces the report."""

from collections.abc import Mapping
from typing import Any

from corpuslab.hookspecs import Finding, Study
from corpuslab.sdk.results import join_with_and
from corpuslab.texts.words import OWN_TOKENS
from corpuslab_plugins.reports.sections import section

# With --unit char, the tokenizer setting names the rule for characters, and words use the default.
_WORD_RULES = {
    **dict.fromkeys(("letter-runs", "graphemes"), "runs of letters and digits"),
    **dict.fromkeys(("white-space", "code-points"), "separated by white space"),
    "romance": "runs of letters and digits, with elided words split off",
    OWN_TOKENS: "the tokens that the files mark",
}


@section("Methods", "A paragraph to cite, with hashes.")
def methods(study: Study) -> Finding:
    provenance = study.provenance()
    settings, inputs = provenance["settings"], provenance["inputs"]
    files = "file was" if len(inputs) == 1 else f"{len(inputs)} files were"
    readers = ", ".join(dict.fromkeys(f"{file['reader']} ({file['encoding']})" for file in inputs))
    characters = "code points" if settings["raw"] else "grapheme clusters"  # --raw: not normalised
    words = _WORD_RULES.get(settings["tokenizer"], f"found by {settings['tokenizer']}")
    if settings["dictionary"]:
        words += f" with {settings['dictionary']}"
    if settings["layer"] != "form":
        words += (
            ", and counted as " + {"lemma": "lemmas", "pos": "parts of speech"}[settings["layer"]]
        )
        words += f" ({settings['lemmatizer']})" if settings.get("lemmatizer") else ""
    paragraph = (
        f"The {files} analysed with corpuslab {provenance['version']}, read as {readers}. "
        f"{_describe_preparation(settings)} "
        f"Characters are {characters}, and words, where there are any, are {words}. "
        "No n-gram crosses the end of a line. Language models use modified Kneser-Ney smoothing "
        "(Chen and Goodman 1998) and are measured on held-out lines, "
        f"with the random seed {settings['seed']}."
    )
    rows = [{"file": f["name"], "split": f["split"], "sha256": f["sha256"]} for f in inputs]
    remark = f"To make this again: {provenance['command']}"
    return Finding(paragraph, rows, remarks=[remark], on_screen=False)


def _describe_preparation(settings: Mapping[str, Any]) -> str:
    was_applied = {
        "normalised to Unicode NFC": True,
        "put in lower case": not settings["keep_case"],
        f"folded for {', '.join(settings['fold'])}": settings["fold"],
        "stripped of punctuation": settings["no_punctuation"],
        "stripped of spaces": settings["no_spaces"],
        f"limited to {', '.join(settings['script'])}": settings["script"],
        f"limited to the tags {', '.join(settings['pos'])}": settings["pos"],
        f"limited to its {settings['only']}": settings["only"],
    }
    steps = join_with_and([step for step, is_applied in was_applied.items() if is_applied])
    description = f"The text was {'taken as it stands' if settings['raw'] else steps}."
    if settings["no_punctuation"] or settings["script"]:
        description += (
            " Sentences, dialogue, punctuation, vowel chains and surprise were measured with all "
            "punctuation and scripts kept."
        )
    return description
