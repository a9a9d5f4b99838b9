"""`attribute`: authorship attribution, tested on the known texts by leave-one-out."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from corpuslab.hookspecs import Distance, Smoother
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.sdk import HIDING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import Seed
from corpuslab.sdk.results import method_phrase
from corpuslab_plugins.stylometry import distances
from corpuslab_plugins.stylometry.distances import DEFAULT_DISTANCE, Culling, FeatureOrder, Works

_MAX_FEATURES = 2000


@command(READING, distances.WORDS_IF_SPACED, HIDING)
def attribute(
    session: Session,
    texts: Works = (),
    *,
    known: Annotated[Sequence[TextName], "The texts whose authors are known."] = (),
    method: Annotated[
        Literal["auto", "delta", "classifier"],
        "Delta, or a classifier, which suits short texts. auto tests both on the known texts.",
    ] = "auto",
    leave_one_out: Annotated[bool, "Also list each known text's own attribution."] = False,
    open_set: Annotated[bool, "Allow the answer “none of these”."] = False,
    distance: Annotated[
        str | None,
        Parameter("The distance.", plugin="distance", default_help=DEFAULT_DISTANCE, setting=False),
    ] = None,
    features: Annotated[
        int | None,
        Parameter(
            "How many of the most frequent n-grams to use.",
            minimum=1,
            default_help="the mean distance over 200, 400 ... 2,000",
            setting=False,
        ),
    ] = None,
    culling: Culling = 0,
    model: Annotated[
        str | None,
        Parameter("Use each author's model, of order -n, not a distance.", plugin="smoother"),
    ] = None,
    order: FeatureOrder = None,
    seed: Seed = 0,
) -> Result:
    """Rank the authors who may have written each text.

    Authors come from a metadata.csv, from the files, or from names like author_title.txt. With no
    TEXT, the known files that have no author are attributed.

    Example:
        >>> Path("known").mkdir()
        >>> for author, sample in ("ann", "harbour"), ("bob", "essay"):
        ...     lines = corpuslab.text(sample).tables["lines"]["text"]
        ...     for n in 0, 1:
        ...         _ = Path(f"known/{author}_{n}.txt").write_text(" ".join(lines[n::2]), "utf-8")
        >>> corpuslab.attribute("essay", known="known").tables["attributions"]["predicted"][0]
        'bob'
    """
    from corpuslab.sdk.training import method_of
    from corpuslab_plugins.modelling.messages import check_probability
    from corpuslab_plugins.stylometry import attribution_result, works
    from corpuslab_plugins.stylometry.classifiers import DeltaClassifier, ModelClassifier
    from corpuslab_plugins.stylometry.distance_matrix import DistanceSettings
    from corpuslab_plugins.stylometry.features import DEFAULT_ORDERS, FeatureTable
    from corpuslab_plugins.stylometry.verdicts import Judge
    from corpuslab_plugins.stylometry.written import WrittenFeatures

    has_delta_options = bool(open_set or distance or features is not None or culling)
    if model and (has_delta_options or method != "auto"):
        raise UsageError(
            "--model takes the place of the distance. Drop it, or --method, --distance, "
            "--features, --culling and --open-set."
        )
    if method == "classifier" and has_delta_options:
        raise UsageError(
            "--distance, --features, --culling and --open-set belong to --method delta. "
            "Drop them, or --method classifier."
        )
    if model:
        smoother, options = session.plugins.choose(Smoother, model)
        check_probability(smoother)
    else:
        plugin, options = session.plugins.choose(Distance, distance or DEFAULT_DISTANCE)
    if not known:
        raise UsageError("attribute needs --known: a folder of texts whose authors are known.")
    known_sources = list(map(session.texts.find, known))
    unknown_sources = list(map(session.texts.find, texts))
    works.choose_unit(session.texts, known_sources)
    unit = session.unit

    if (hidden := session.texts.hidden_words()) and model:
        raise UsageError("A language model cannot leave words out. Drop --model, or hide no words.")
    table = FeatureTable(1 if model else order or DEFAULT_ORDERS[unit], hidden=hidden)
    known_works, given = (
        list(works.read_works(session, sources, table.order))
        for sources in (known_sources, unknown_sources)
    )
    all_works, known_infos = known_works + given, [work.info for work in known_works]
    for work in all_works:
        table.add(work.text)
    authors = works.group_by_author(known_infos)
    labelled = [index for index, info in enumerate(known_infos) if info.author]
    anonymous = [index for index, info in enumerate(known_infos) if info.author is None]
    unknown = list(range(len(known_works), len(all_works))) if texts else anonymous
    if texts and not unknown:
        raise InputError(
            "None of the texts to attribute has anything left once it is prepared. "
            "Check them with `corpuslab text`."
        )

    by_distance: DeltaClassifier | ModelClassifier
    settings: dict[str, Any]
    if model:
        smoothing = method_of(smoother, options, {"order": order}, unit, seed)
        by_distance = ModelClassifier(all_works, list(authors.values()), smoothing)
        phrase = f"the cross-entropy under a {method_phrase(model, smoothing.order)} of each author"
        settings = {"order": smoothing.order, "training_tokens": by_distance.training_tokens}
    else:
        measure = DistanceSettings(plugin, options, features or _MAX_FEATURES, culling)
        by_distance = DeltaClassifier(all_works, table, measure, features is None, open_set, seed)
        used = min(measure.max_features, len(table.spellings))
        phrase = measure.describe(used, unit, table.order, at_most=features is None)
        settings = {"distance": plugin.name, "features": features, "culling": culling}
        settings["order"] = table.order
    chosen = "model" if model else "delta" if has_delta_options else method
    settings |= {
        "leave_one_out": leave_one_out or not unknown,
        "open_set": open_set,
        "method": chosen,
    }

    written = WrittenFeatures.new(session.texts.recipe_for(known_sources[0]), table.order, hidden)
    judge = Judge(all_works, authors, by_distance, written, chosen)
    attributions, held_out = judge.attribute(unknown, labelled)
    names = [each.name for each in attributions + held_out]
    session.warn(
        *works.short_text_warnings(names, [table.sizes[i] for i in unknown + labelled], unit)
    )
    unknown_infos = [all_works[index].info for index in unknown]
    session.warn(*attribution_result.warnings_for(authors, unknown_infos, known_infos, open_set))
    return attribution_result.build_result(session, judge, attributions, held_out, phrase, settings)
