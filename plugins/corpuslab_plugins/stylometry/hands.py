"""`hands`: where in a text the style changes, or another author takes over."""

from collections.abc import Sequence
from typing import Annotated, Final, Literal

from corpuslab.runtime.errors import UsageError
from corpuslab.sdk import READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import Seed
from corpuslab_plugins.stylometry.distances import WORDS_IF_SPACED, FeatureOrder

DEFAULT_EMISSION: Final = "logistic"


@command(READING, WORDS_IF_SPACED)
def hands(
    session: Session,
    text: TextName,
    *,
    known: Annotated[Sequence[TextName], "Texts by the authors who may have written it."] = (),
    hands: Annotated[
        int | None, Parameter("How many hands there are.", minimum=1, default_help="chosen")
    ] = None,
    window: Annotated[int, Parameter("How many tokens are judged together.", minimum=20)] = 500,
    emission: Annotated[
        Literal["neural", "logistic", "mixture", "delta"] | None,
        Parameter("With --known: what scores a window.", default_help=DEFAULT_EMISSION),
    ] = None,
    order: FeatureOrder = None,
    seed: Seed = 0,
) -> Result:
    """Find where the style of a text changes; with --known, who wrote each stretch.

    The known texts' authors come from a metadata.csv, from the files, or from names like
    author_title.txt.

    Example:
        >>> lines = [corpuslab.text(name).tables["lines"]["text"] for name in ("harbour", "essay")]
        >>> _ = Path("both.txt").write_text("\\n".join([*lines[0], *lines[1]]), "utf-8")
        >>> corpuslab.hands("both.txt", hands=2, window=250).tables["stretches"]["start"].tolist()
        [0, 1500]
    """
    from corpuslab_plugins.stylometry import hands_result, works
    from corpuslab_plugins.stylometry.features import DEFAULT_ORDERS
    from corpuslab_plugins.stylometry.hand_models import Windows, known_hands, unknown_hands

    if emission and not known:
        raise UsageError("--emission chooses how known authors are told apart. Add --known.")
    source, known_sources = session.texts.find(text), list(map(session.texts.find, known))
    works.choose_unit(session.texts, [source])
    order = order or DEFAULT_ORDERS[session.unit]
    windows = Windows.read(session, source, order, window)
    if known:
        emission = emission or DEFAULT_EMISSION
        decoding = known_hands(session, windows, known_sources, emission, hands, seed)
    else:
        decoding = unknown_hands(session, windows, hands, seed)
    settings = {"emission": emission, "order": order}
    return hands_result.build_result(session, windows, decoding, settings, was_chosen=hands is None)
