"""`segment`: find the words of a text with no dictionary."""

from dataclasses import replace
from typing import Annotated

from corpuslab.hookspecs import Segmenter
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.runtime import memory
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.runtime.options import as_keywords
from corpuslab.sdk import (
    PREPARING,
    READING,
    FileName,
    Parameter,
    Result,
    Session,
    TextName,
    command,
)
from corpuslab_plugins.modelling.train import ModelSeed

_DEFAULT_SEGMENTER = "nested-pitman-yor"
_BYTES_PER_SYMBOL = 900  # that the sampler needs


@command(READING, PREPARING.changed("tokenizer", hidden=True))
def segment(
    session: Session,
    text: TextName,
    *,
    gold: Annotated[TextName | None, "Score against this: the same text, rightly split."] = None,
    save: Annotated[FileName | None, "Keep the model that was learnt."] = None,
    from_: Annotated[FileName | None, "Use a model that was learnt from another text."] = None,
    segmenter: Annotated[
        str | None, Parameter("The method.", plugin="segmenter", default_help=_DEFAULT_SEGMENTER)
    ] = None,
    seed: ModelSeed = 0,
) -> Result:
    """Find the words of a text that has no spaces, with no dictionary.

    It prints the text with spaces, ready for --unit word. Spaces in TEXT are known boundaries; with
    --gold they are ignored.

    Example:
        >>> result = corpuslab.segment("tabi", set={"sweeps": 3})
        >>> " " in result.tables["lines"]["text"][1]
        True
    """
    from corpuslab.models.mcmc import GibbsChain, sampling_warnings
    from corpuslab.sdk.files import InputFile, SaveTarget
    from corpuslab.sdk.training import stored_inputs, stored_recipe, use_stored_recipe
    from corpuslab_plugins.modelling.messages import MANY_UNKNOWN
    from corpuslab_plugins.segmentation import model, results
    from corpuslab_plugins.segmentation.gold import check_same_text
    from corpuslab_plugins.segmentation.spaceless import spaceless

    texts, learnt, truth = session.texts, None, None
    if session.unit == "word":
        raise UsageError("segment makes words from characters. Drop --unit word.")
    if from_ is not None:
        file = InputFile(session, from_, texts.max_bytes)
        learnt = file.parse(model.read)
        use_stored_recipe(session, learnt.recipe, file.typed)
        file.record("model")
    name = learnt.settings["segmenter"] if learnt else segmenter or _DEFAULT_SEGMENTER
    if segmenter not in (None, name):
        raise UsageError(f"The model was made by {name}. Drop --segmenter, or learn again.")
    method = session.plugins.registry.get(Segmenter, name)
    values = {} if learnt else session.plugins.options_of(method)
    found, right = texts.find(text), None if gold is None else texts.find(gold)
    target = None if save is None else SaveTarget(session, save)
    corpus, inputs = texts.read(found, with_offsets=True), stored_inputs(session)
    alphabet = learnt.alphabet if learnt else ()
    own = spaceless(corpus.text, alphabet, raw=texts.recipe.raw, heed_spaces=not right)
    if not own.in_word.any():
        raise InputError(f"{found.name} has no letters, and so no words. Give another text.")
    if right:
        split = texts.read(right, with_offsets=True, recipe=replace(texts.recipe, no_spaces=False))
        truth = spaceless(split.text, own.alphabet, raw=True)
        check_same_text((found.name, right.name), (corpus, split), (own, truth))

    if learnt is None:
        session.warn(*results.training_warnings(found.name, own))
        remedy = "Learn from a part of it with --save, then split the whole with --from."
        memory.require(_BYTES_PER_SYMBOL * len(own.in_word), f"Learning from {found.name}", remedy)
        chain = GibbsChain(seed, stoppable=True)
        with plugin_errors(method):
            arrays = model.checked_arrays(method.learn(own.unsplit, chain, **as_keywords(values)))
        estimates = {key: array.item() for key, array in arrays.items() if not array.ndim}
        settings = {"segmenter": name, **values, "seed": seed, "estimates": estimates}
        recipe = stored_recipe(session, found)
        learnt = model.SegmentationModel(
            arrays, own.alphabet, settings, recipe, inputs, chain.record()
        )
    session.warn(*sampling_warnings(learnt.sampling))
    unknown = int((own.unsplit.ids > len(learnt.alphabet)).sum())
    if unknown > MANY_UNKNOWN * len(own.in_word):
        session.warn(
            f"The model has never seen {unknown:,} of the characters of {found.name}, so its cuts "
            "mean little. Without --from, it learns from this text."
        )
    if target:
        with target.writing() as stream:
            model.write(learnt, stream)
    cuts = model.cuts_of(method, learnt, own.unsplit)
    return results.result_of(session, found.name, corpus, own, cuts, learnt, truth)
