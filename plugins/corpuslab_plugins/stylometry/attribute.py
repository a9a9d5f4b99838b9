"""`attribute`: which of some known authors wrote a text."""

from collections.abc import Sequence
from typing import Annotated, Any

from corpuslab.hookspecs import Distance, Smoother
from corpuslab.runtime import progress
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.sdk import (
    READING,
    Parameter,
    Result,
    Session,
    TextName,
    command,
)
from corpuslab.sdk.options import Seed
from corpuslab.sdk.results import method_phrase
from corpuslab_plugins.stylometry.distances import (
    DEFAULT_DISTANCE,
    WORDS_IF_SPACED,
    Culling,
    FeatureOrder,
    Works,
)

_MOST_FEATURES = 2000


@command(READING, WORDS_IF_SPACED)
def attribute(
    session: Session,
    texts: Works = (),
    *,
    known: Annotated[Sequence[TextName], "The texts whose authors are known."] = (),
    leave_one_out: Annotated[bool, "Also list each known text, judged by the others."] = False,
    open_set: Annotated[bool, "Allow the answer “none of these”."] = False,
    distance: Annotated[
        str | None,
        Parameter("The measure.", plugin="distance", default_help=DEFAULT_DISTANCE, setting=False),
    ] = None,
    features: Annotated[
        int | None,
        Parameter(
            "How many of the most frequent n-grams.",
            minimum=1,
            default_help="the mean over 200 to 2,000",
            setting=False,
        ),
    ] = None,
    culling: Culling = 0,
    model: Annotated[
        str | None,
        Parameter("Judge by a language model of each author instead.", plugin="smoother"),
    ] = None,
    order: FeatureOrder = None,
    seed: Seed = 0,
) -> Result:
    """Rank the authors who may have written each text.

    Authors come from a metadata.csv, from the files, or from names like author_title.txt. With no
    TEXT, the known files that have no author are judged.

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
    from corpuslab_plugins.stylometry import verdicts, works
    from corpuslab_plugins.stylometry.classifiers import DeltaClassifier, ModelClassifier
    from corpuslab_plugins.stylometry.distance_matrix import DistanceSettings, shortness_warnings
    from corpuslab_plugins.stylometry.features import FeatureTable

    if model and (open_set or distance or features is not None or culling):
        raise UsageError(
            "--model takes the place of the distance. Drop it, or --distance, --features, "
            "--culling and --open-set."
        )
    if model:
        smoother, values = session.plugins.choose(Smoother, model)
        check_probability(smoother)
    else:
        chosen, values = session.plugins.choose(Distance, distance or DEFAULT_DISTANCE)
    if not known:
        raise UsageError("attribute needs --known: a folder of texts whose authors are known.")
    sources = list(map(session.texts.find, known)), list(map(session.texts.find, texts))
    works.choose_unit(session.texts, sources[0])
    unit = session.unit
    table = FeatureTable(1 if model else works.feature_order(order, unit))
    members, whole, counts = [], [], []
    for source in sources:
        for member, text in works.prepared_texts(session, source, table.order):
            members.append(member)
            table.add(text)
            whole += [text] * bool(model)
        counts.append(len(members))
    authors = works.by_author(members[: counts[0]])
    labelled = sorted(index for group in authors.values() for index in group.tolist())
    anonymous = [i for i in range(counts[0]) if members[i].author is None]
    unknown = list(range(*counts)) if texts else anonymous
    if texts and not unknown:
        raise InputError(
            "None of the texts to judge has anything left once it is prepared. "
            "Check them with `corpuslab text`."
        )

    classifier: DeltaClassifier | ModelClassifier
    if model:
        method = method_of(smoother, values, {"order": order}, unit, seed)
        classifier = ModelClassifier(whole, list(authors.values()), method)
        phrase = f"the cross-entropy under a {method_phrase(model, method.order)} of each author"
        settings: dict[str, Any] = {"order": method.order, "training_tokens": classifier.size}
    else:
        measure = DistanceSettings(chosen, values, features or _MOST_FEATURES, culling)
        classifier = DeltaClassifier(table, measure, features is None, open_set, seed)
        used = min(measure.features, len(table.spellings))
        phrase = measure.phrase(used, unit, table.order, at_most=features is None)
        settings = {
            "distance": chosen.name,
            "features": features,
            "culling": culling,
            "order": table.order,
        }

    rows, names = {}, dict[int, str]()
    for group in unknown, labelled:
        names.update(zip(group, works.distinct_names([members[i] for i in group]), strict=True))
    for index in progress.track([*unknown, *labelled], "Attributing"):
        others = works.without_copies(authors, members, index)
        if sum(map(len, others)) < 2:
            raise InputError(
                "Too few known texts are left when one is held out. "
                "Give at least three that differ."
            )
        verdict = classifier.verdict(index, others)
        rows[index] = verdicts.Judged(names[index], members[index].author, list(authors), verdict)
    session.warn(
        *shortness_warnings([names[i] for i in rows], [table.sizes[i] for i in rows], unit)
    )
    judged = [members[i] for i in unknown]
    session.warn(*verdicts.attribution_warnings(authors, judged, members[: counts[0]], open_set))
    settings |= {"leave_one_out": leave_one_out or not unknown, "open_set": open_set}
    return verdicts.result(
        session, [rows[i] for i in unknown], [rows[i] for i in labelled], phrase, settings
    )
