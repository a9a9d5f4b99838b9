"""The tests of `keywords`, for the two groups and for each word, and how they are presented."""

from dataclasses import replace
from typing import Any

import numpy as np

from corpuslab.hookspecs import Dots
from corpuslab.hookspecs.charts import Chart
from corpuslab.runtime.arrays import Floats, Integers
from corpuslab.sdk.results import Cells, Column, Table, format_ngram, quantity
from corpuslab_plugins.comparison import verdict
from corpuslab_plugins.comparison.measure import Measure
from corpuslab_plugins.comparison.pair import SIDES, Pair
from corpuslab_plugins.comparison.permutation import LEVEL, permute_units
from corpuslab_plugins.comparison.ranking import COUNT_COLUMNS, LOG_RATIO, SCORE, Ranking
from corpuslab_plugins.comparison.units import Division
from corpuslab_plugins.measures import jensen_shannon, mann_whitney

MEANINGS = {
    **verdict.MEANINGS,
    "permutations": "how many were measured, with the real sides",
    "tested": "n-grams that half of the units have; only they get a q",
    "significant": f"rows with q under {LEVEL}",
}
_CHARTED_ROWS = 15
_MAX_LENGTH_RATIO = 3  # between the median lengths of the two sides' units


def q_values(a: Division, b: Division) -> Floats:
    """Return Benjamini and Hochberg's q of each n-gram's Mann-Whitney test; NaN if it is untested.

    Only n-grams that half of all the units have are tested. Rarer ones would cost most of the
    power, and with unequal sides the normal approximation gives them a p that is far too small.
    """
    from scipy.special import ndtr

    tested = np.flatnonzero(2 * (a.ranges + b.ranges) >= len(a) + len(b))
    rates_a, rates_b = (
        mann_whitney.per_thousand(side.columns(tested), side.sizes) for side in (a, b)
    )
    p = 2 * ndtr(-np.abs(mann_whitney.z_scores(rates_a, rates_b, continuity=0.5)))
    order, q = np.argsort(-p), np.full(a.types, np.nan)
    q[tested[order]] = np.minimum.accumulate(p[order] * (len(p) / np.arange(len(p), 0, -1)))
    return q


class KeywordStatistics:
    def __init__(self, pair: Pair, ranking: Ranking, seed: int) -> None:
        self._pair, self._ranking = pair, ranking
        a, b = self._units = [side.units for side in pair.sides]
        self._js = Measure(jensen_shannon.DIVERGENCE, {}).total(pair.contrast)
        is_testable = min(len(a), len(b)) > 1
        self._test = permute_units(a, b, self._js, seed) if is_testable else None
        self._q = q_values(a, b) if is_testable else np.full(a.types, np.nan)
        self._significant = [int((self._q[ids] < LEVEL).sum()) for ids in ranking.listed]

    def summary(self) -> dict[str, Any]:
        test = self._test
        return {
            **{f"units_{letter}": len(self._units[side]) for side, letter in SIDES.items()},
            "js": self._js,
            "p_value": test and test.p_value,
            "permutations": test and test.permutations,
            "tested": int((self._q >= 0).sum()),
            "significant": sum(self._significant),
        }

    def sentence(self) -> str:
        pair = self._pair
        if self._test or self._js == 0:
            return verdict.group_verdict(pair, self._ranking, self._js, self._test)
        opening = f"In these texts ({verdict.describe_units(pair)}, so with no test)"
        return verdict.with_habits(opening, pair, self._ranking)

    def notes(self) -> tuple[str, ...]:
        columns = "A rate is per 1,000, and range is how many units have the n-gram."
        if not self._test:
            return (columns,)
        if not any(self._significant):
            return (
                f"No single {self._pair.noun} has q under {LEVEL}, which usually takes about ten "
                "units a side. The rows describe these works, and may not hold of others. "
                + columns,
            )
        a, b = self._significant
        return (
            f"q is under {LEVEL} for {quantity(a, self._pair.noun)} of A and {b:,} of B. About one "
            f"in twenty of those is expected to be an accident. {columns}",
        )

    def warnings(self) -> list[str]:
        pair, warnings = self._pair, []
        if single := [side for side in SIDES if len(self._units[side]) == 1]:
            kind = "unit" if pair.by else "work"
            names = " and ".join(pair.names[side] for side in single)
            parts = max(len(pair.sides[side].for_keyness) for side in single)
            warnings.append(
                f"{names} {'is' if len(single) == 1 else 'are each'} one {kind}, which was cut "
                f"into {parts} equal parts for the ranking. Such parts are not independent, so "
                f"there is no p or q. For a test, give each side several {kind}s."
            )
        lengths = [float(np.median(units.sizes)) for units in self._units]
        if self._test and max(lengths) > _MAX_LENGTH_RATIO * min(lengths):
            longer = int(lengths[1] > lengths[0])
            warnings.append(
                f"The units of {pair.names[longer]} are {max(lengths) / min(lengths):.0f} times as "
                f"long as the others (by the median). A long text has more of the rare "
                f"{pair.noun}s for that reason alone, so trust only the rows with high rates."
            )
        return warnings

    def tables(self) -> dict[str, Table]:
        def more_cells(ids: Integers) -> Cells:
            cells: Cells = {"q_value": self._q[ids].tolist()}
            for side, letter in SIDES.items():
                units = self._units[side]
                rates = 1000 * self._pair.counts[side][ids] / len(units.tokens)
                cells[f"rate_{letter}"] = rates.tolist()
                cells[f"range_{letter}"] = units.ranges[ids].tolist()
            return cells

        columns = (
            *(replace(column, on_screen=False) for column in COUNT_COLUMNS),
            *(Column(f"rate_{x}", "number", f"rate {x.upper()}", decimals=2) for x in "ab"),
            *(Column(f"range_{x}", "integer", f"range {x.upper()}") for x in "ab"),
            replace(LOG_RATIO, on_screen=False),
            SCORE,
            Column("q_value", "number", "q", on_screen=self._test is not None, decimals=3),
        )
        return {
            f"keywords_{letter}": self._ranking.table(side, columns, more_cells)
            for side, letter in SIDES.items()
        }

    def charts(self) -> list[Chart]:
        """For each side's first rows, draw every unit's rate."""
        pair, charts = self._pair, list[Chart]()
        for side in SIDES:
            ids, ngrams = self._ranking.top(side, _CHARTED_ROWS)
            rows = list(map(format_ngram, ngrams)) if pair.unit == "char" else ngrams
            series = {}
            for letter, name, each in zip("AB", pair.names, pair.sides, strict=True):
                units = each.for_keyness
                rates = 1000 * units.columns(ids).toarray().T / units.sizes
                series[f"{name} ({letter})"] = {
                    row: list(zip(values, units.labels, strict=True))
                    for row, values in zip(rows, rates.tolist(), strict=True)
                }
            if rows:
                title = f"More typical of {pair.names[side]} ({'AB'[side]})"
                x_label = "rate per 1,000, from 0 to each row's highest, which is named"
                charts.append(Dots(title, x_label, series, scale_each_row=True))
        return charts
