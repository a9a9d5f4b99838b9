"""`cluster`: how many styles a collection has, and which texts have which."""

from typing import Annotated, Literal

from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.sdk import HIDING, READING, Parameter, Result, Session, command
from corpuslab.sdk.options import Seed
from corpuslab.sdk.results import quantity
from corpuslab_plugins.stylometry.distances import WORDS_IF_SPACED, Culling, FeatureOrder, Works

_FEWEST_ROWS = 3
_FEWEST_USES = 10  # In a small collection, rarer features would drown the others in noise.


@command(READING, WORDS_IF_SPACED, HIDING)
def cluster(
    session: Session,
    texts: Works,
    *,
    chunk: Annotated[
        int | None,
        Parameter("Cut the texts into chunks of N tokens.", minimum=10, default_help="each whole"),
    ] = None,
    clusters: Annotated[
        int | None, Parameter("How many clusters to make.", minimum=1, default_help="chosen")
    ] = None,
    method: Annotated[
        Literal["auto", "ward", "mixture", "infinite"],
        "Ward's tree, a Gaussian mixture, or an infinite one. auto is ward, but can answer “one”.",
    ] = "auto",
    features: Annotated[
        int, Parameter("How many of the most frequent n-grams to use.", minimum=2)
    ] = 1000,
    culling: Culling = 80,
    order: FeatureOrder = None,
    seed: Seed = 0,
) -> Result:
    """Sort texts, or chunks of them, into clusters of style.

    Example:
        >>> result = corpuslab.cluster(["harbour", "essay"], chunk=500, clusters=2)
        >>> result.tables["members"]["cluster"].tolist()
        [1, 1, 1, 2, 2, 2]
    """
    import numpy as np

    from corpuslab.runtime import memory
    from corpuslab_plugins.stylometry import works
    from corpuslab_plugins.stylometry.cluster_result import Clusters
    from corpuslab_plugins.stylometry.features import (
        DEFAULT_ORDERS,
        FeatureTable,
        Scaler,
        chunks_of,
    )
    from corpuslab_plugins.stylometry.partitions import Partitioner

    if not (sources := list(map(session.texts.find, texts))):
        raise UsageError("cluster needs some texts, or a folder of them.")
    works.choose_unit(session.texts, sources)
    table = FeatureTable(order or DEFAULT_ORDERS[session.unit], hidden=session.texts.hidden_words())
    read = list(works.read_works(session, sources, table.order))
    stretches = [chunks_of(work.size, chunk or work.size) for work in read]
    rows, noun = sum(len(starts) for starts, _ in stretches), "chunk" if chunk else "text"
    if rows < max(_FEWEST_ROWS, clusters or 0):
        raise InputError(
            f"There {'is' if rows == 1 else 'are'} only {quantity(rows, noun)}, and "
            f"{max(_FEWEST_ROWS, clusters or 0)} are needed. Add texts, or cut them "
            f"{'smaller' if chunk else 'up'} with --chunk."
        )
    remedy = "Give fewer texts, or a larger --chunk."
    memory.require(rows * (24 * rows + 16 * features), f"Clustering {quantity(rows, noun)}", remedy)
    for work, own in zip(read, stretches, strict=True):
        table.add(work.text, own)
    scaler = Scaler([table], [features], culling, _FEWEST_USES)
    roots = np.sqrt(table.frequencies(scaler.features[0]))
    partitioner = Partitioner(scaler(table), roots, np.array(table.texts), chunk)
    partition = getattr(partitioner, method)(clusters, seed)
    found = Clusters(read, stretches, table, scaler.features[0], partitioner, partition)
    return found.result(session, noun, was_chosen=clusters is None)
