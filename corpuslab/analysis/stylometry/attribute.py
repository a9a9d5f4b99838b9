"""`attribute`: which of some known authors wrote a text."""

from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np

from corpuslab import progress
from corpuslab.analysis import flags
from corpuslab.analysis.modelling import choices, telling
from corpuslab.analysis.request import Request, TextOptions, Texts, names_of
from corpuslab.analysis.stylometry import gathering, verdicts
from corpuslab.analysis.stylometry.by_delta import DeltaClassifier
from corpuslab.analysis.stylometry.by_model import ModelClassifier
from corpuslab.analysis.stylometry.gathering import WorkInfo
from corpuslab.analysis.stylometry.measuring import DistanceSettings, shortness_warnings
from corpuslab.arrays import Integers
from corpuslab.counts.features import FeatureTable
from corpuslab.errors import InputError, UsageError
from corpuslab.hookspecs import Distance, Smoother
from corpuslab.library.metadata import match_key
from corpuslab.output.result import Result

_MOST_FEATURES = 2000


def attribute(
    texts: Texts = (),
    *,
    known: Texts,
    leave_one_out: bool = False,
    open_set: bool = False,
    distance: str | None = None,
    features: int | None = None,
    culling: float = 0,
    model: str | None = None,
    order: int | None = None,
    seed: int = 0,
    **options: Unpack[TextOptions],
) -> Result:
    """Rank the authors of the `known` texts for each of `texts`.

    With no `texts`, the known files that have no author are judged. `leave_one_out` also lists each
    known text, judged by all the others.
    """
    request, seed = Request("attribute", options), flags.SEED.parse(seed)
    if model and (
        open_set or distance or features is not None or float(flags.CULLING.parse(culling))
    ):
        raise UsageError(
            "--model takes the place of the distance. Drop it, or --distance, --features, "
            "--culling and --open-set."
        )
    measure = (
        request.host.get(Smoother, model)
        if model
        else request.host.get(Distance, distance or flags.DEFAULT_DISTANCE)
    )
    if isinstance(measure, Smoother):
        choices.check_probability(measure)
    values = request.options_of(measure)
    most, culling = (
        flags.FEATURES.parse(_MOST_FEATURES if features is None else features),
        flags.CULLING.parse(culling),
    )
    known_names, unknown_names = names_of(known, texts)
    if not known_names:
        raise UsageError("attribute needs --known: a folder of texts whose authors are known.")
    sources = list(map(request.find, known_names)), list(map(request.find, unknown_names))
    gathering.settle_unit(request, sources[0], options.get("unit"))
    unit = request.recipe.unit
    table = FeatureTable(1 if model else gathering.feature_order(order, unit))
    members: list[WorkInfo] = []
    whole, counts = [], []
    for source in sources:
        for member, text in gathering.prepared_texts(request, source, table.order):
            members.append(member)
            table.add(text)
            whole += [text] * bool(model)
        counts.append(len(members))
    authors = _authors(members[: counts[0]])
    labelled = sorted(index for group in authors.values() for index in group.tolist())
    unknown = (
        list(range(*counts))
        if unknown_names
        else [i for i in range(counts[0]) if members[i].author is None]
    )
    if unknown_names and not unknown:
        raise InputError(
            "None of the texts to judge has anything left once it is prepared. "
            "Check them with `corpuslab text`."
        )

    judge: DeltaClassifier | ModelClassifier
    if isinstance(measure, Smoother):
        method = choices.method_of(
            measure, values, {} if order is None else {"order": order}, unit, seed
        )
        judge = ModelClassifier(whole, list(authors.values()), method)
        phrase = (
            f"the cross-entropy under a {telling.method_phrase(measure.name, method.order)} of "
            "each author"
        )
        settings: dict[str, Any] = {
            "model": model,
            "order": method.order,
            "training_tokens": judge.size,
        }
    else:
        distance_settings = DistanceSettings(measure, values, most, culling)
        judge = DeltaClassifier(table, distance_settings, features is None, bool(open_set), seed)
        phrase = distance_settings.phrase(
            min(most, len(table.spellings)), unit, table.order
        ).replace("over the", "over up to the", features is None)
        settings = {
            "model": None,
            "distance": measure.name,
            "features": features and most,
            "culling": culling,
            "order": table.order,
        }

    rows, names = {}, dict[int, str]()
    for group in unknown, labelled:
        names.update(zip(group, gathering.distinct_names([members[i] for i in group]), strict=True))
    for index in progress.track([*unknown, *labelled], "Attributing"):
        others = _without_copies(authors, members, index)
        if sum(map(len, others)) < 2:
            raise InputError(
                "Too few known texts are left when one is held out. "
                "Give at least three that differ."
            )
        rows[index] = verdicts.Judged(
            names[index], members[index].author, list(authors), judge.verdict(index, others)
        )
    request.warnings += shortness_warnings(
        [names[i] for i in rows], [table.sizes[i] for i in rows], unit
    )
    request.warnings += verdicts.doubts(
        authors, [members[i] for i in unknown], members[: counts[0]], bool(open_set)
    )
    settings |= {
        "leave_one_out": bool(leave_one_out) or not unknown,
        "open_set": bool(open_set),
        "seed": seed,
    }
    return verdicts.result(
        request, [rows[i] for i in unknown], [rows[i] for i in labelled], phrase, settings
    )


def _authors(known: Sequence[WorkInfo]) -> dict[str, Integers]:
    """Each one's texts, under the first spelling of the name."""
    spellings: dict[str, str] = {}
    groups: dict[str, list[int]] = {}
    for index, member in enumerate(known):
        if member.author:
            groups.setdefault(
                spellings.setdefault(match_key(member.author), member.author), []
            ).append(index)
    if len(groups) < 2:
        has = f"only one author, {next(iter(groups))}" if groups else "no authors"
        raise InputError(
            f"The known texts have {has}. Name the files author_title.txt, or put a metadata.csv "
            "beside them with the columns file and author."
        )
    return {name: np.array(groups[name]) for name in sorted(groups)}


def _without_copies(
    authors: dict[str, Integers], members: Sequence[WorkInfo], text: int
) -> list[Integers]:
    same = np.array([member.identity == members[text].identity for member in members])
    return [group[~same[group]] for group in authors.values()]
