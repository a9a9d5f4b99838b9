"""`segment`: find the words of a text with no dictionary."""

from dataclasses import replace
from typing import Annotated

from corpuslab import sdk
from corpuslab.hookspecs import Segmenter
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.runtime import memory
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.runtime.options import as_keywords
from corpuslab.sdk import FileName, Parameter, Result, Session, TextName
from corpuslab_plugins.modelling.train import ModelSeed

_DEFAULT_SEGMENTER = "nested-pitman-yor"
_BYTES_PER_SYMBOL = 900  # the sampler's memory


@sdk.command(sdk.READING, sdk.PREPARING.changed("tokenizer", hidden=True))
def segment(
    session: Session,
    text: TextName,
    *,
    gold: Annotated[TextName | None, "Score against this correctly split copy of the text."] = None,
    save: Annotated[FileName | None, "Save the learnt model to this file."] = None,
    from_: Annotated[FileName | None, "Use a model that was learnt from another text."] = None,
    segmenter: Annotated[
        str | None,
        Parameter("The segmentation method.", plugin="segmenter", default_help=_DEFAULT_SEGMENTER),
    ] = None,
    seed: ModelSeed = 0,
) -> Result:
    """Find the words of a text that has no spaces, with no dictionary.

    Prints the text with spaces, ready for --unit word. Spaces in TEXT are known boundaries. With
    --gold, those spaces are ignored, and scores are printed instead of the text.

    Example:
        >>> result = corpuslab.segment("tabi", set={"sweeps": 3})
        >>> " " in result.tables["lines"]["text"][1]
        True
    """
    from corpuslab.models.mcmc import GibbsChain, sampling_warnings
    from corpuslab.sdk.files import InputFile, SaveTarget
    from corpuslab.sdk.training import stored_inputs, stored_recipe, use_stored_recipe
    from corpuslab_plugins.modelling.messages import HIGH_OOV_RATE
    from corpuslab_plugins.segmentation import model, results

    texts, trained_model, gold_text = session.texts, None, None
    if session.unit == "word":
        raise UsageError("segment makes words from characters. Drop --unit word.")
    if from_ is not None:
        file = InputFile(session, from_, texts.max_bytes)
        trained_model = file.parse(model.read)
        use_stored_recipe(session, trained_model.recipe, file.given_name)
        file.record("model")
    name = trained_model.settings["segmenter"] if trained_model else segmenter or _DEFAULT_SEGMENTER
    if segmenter not in (None, name):
        raise UsageError(f"The model was made by {name}. Drop --segmenter, or learn again.")
    method = session.plugins.registry.get(Segmenter, name)
    values = {} if trained_model else session.plugins.options_of(method)
    source = texts.find(text)
    gold_source = None if gold is None else texts.find(gold)
    target = None if save is None else SaveTarget(session, save)
    corpus, inputs = texts.read(source), stored_inputs(session)
    alphabet = trained_model.alphabet if trained_model else ()
    unspaced = model.remove_spaces(
        corpus, alphabet, raw=texts.recipe.raw, keep_boundaries=not gold_source
    )
    if not unspaced.in_word.any():
        raise InputError(f"{source.name} has no letters, and so no words. Give another text.")
    if gold_source:
        with_spaces = replace(texts.recipe, no_spaces=False)
        split = texts.read(gold_source, recipe=with_spaces)
        gold_text = model.remove_spaces(split, unspaced.alphabet, raw=True)
        results.check_same_text(unspaced, gold_text)

    length = len(unspaced.in_word)
    if trained_model is None:
        session.warn(*results.training_warnings(unspaced))
        remedy = "Learn from a part of it with --save, then split the whole with --from."
        memory.require(_BYTES_PER_SYMBOL * length, f"Learning from {source.name}", remedy)
        chain = GibbsChain(seed, stoppable=True)
        with plugin_errors(method):
            arrays = method.learn(unspaced.unsplit, chain, **as_keywords(values))
            arrays = model.checked_arrays(arrays)
        estimates = {key: array.item() for key, array in arrays.items() if not array.ndim}
        settings = {"segmenter": name, **values, "seed": seed, "estimates": estimates}
        recipe = stored_recipe(session, source)
        trained_model = model.SegmentationModel(
            arrays, unspaced.alphabet, settings, recipe, inputs, chain.record()
        )
    session.warn(*sampling_warnings(trained_model.sampling))
    unknown = int((unspaced.unsplit.ids > len(trained_model.alphabet)).sum())
    if unknown > HIGH_OOV_RATE * length:
        session.warn(
            f"The model has never seen {unknown:,} of the characters of {source.name}, so the "
            "result is unreliable. Without --from, it learns from this text."
        )
    if target:
        with target.writing() as stream:
            model.write(trained_model, stream)
    cuts = model.find_cuts(method, trained_model, unspaced.unsplit)
    return results.build_result(session, unspaced, cuts, trained_model, gold_text)
