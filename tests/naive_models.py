"""The smoothers again, as recursions over dicts, straight from their formulas."""

from collections import Counter, defaultdict
from functools import cache

START, END, UNKNOWN = "<s>", "</s>", "<unk>"
FLAT = ("uniform", "mle", "additive")


class Model:
    def __init__(
        self,
        lines,
        name,
        order,
        *,
        backoff=False,
        vocabulary="open",
        marked=True,
        prune=0,
        **options,
    ):
        self.name, self.order, self.options = name, order, options
        self.backoff, self.marked, self.prune = backoff or name == "linear", marked, prune
        self.raw = Counter(
            tuple(line[start : start + length])
            for line in map(self.with_boundaries, lines)
            for length in range(1, order + 1)
            for start in range(len(line) - length + 1)
        )
        del self.raw[START,]
        self.known = [ngram[0] for ngram in self.raw if len(ngram) == 1]
        self.size = {"open": len(self.known) + 1, "closed": len(self.known)}.get(
            vocabulary, vocabulary
        )
        self.after = defaultdict(dict)
        for ngram, count in self.raw.items():
            if "kneser-ney" in name and len(ngram) < order and ngram[0] != START:
                count = sum(longer[1:] == ngram for longer in self.raw)
            if count:
                self.after[ngram[:-1]][ngram[-1]] = count
        self.p, self.spectrum = cache(self.p), cache(self.spectrum)

    def with_boundaries(self, line):
        return [START, *line, END] if self.marked else line

    def probabilities(self, lines):
        return [
            self.p(
                word if word in self.known else UNKNOWN,
                tuple(line[max(at - self.order + 1, 0) : at]),
            )
            for line in map(self.with_boundaries, lines)
            for at, word in enumerate(line)
            if word != START
        ]

    def p(self, word, context):
        def lower(symbol):
            return (
                self.p(symbol, context[1:]) if context and self.name not in FLAT else 1 / self.size
            )

        followers = self.after.get(context)
        if not followers:
            return 0 if self.name == "mle" else lower(word)
        kept = {
            symbol: share
            for symbol in followers
            if (share := self.kept(symbol, context)) > 0
            and (not context or self.raw[*context, symbol] > self.prune)
        }
        if self.name == "stupid-backoff":
            return kept.get(word) or self.options["factor"] * lower(word)
        passed = max(1 - sum(kept.values()), 0) if self.name != "mle" else 0
        others = sum(lower(symbol) for symbol in self.known if symbol not in kept)
        others += (self.size - len(self.known)) * lower(UNKNOWN)
        if self.backoff and others:
            return kept.get(word) or passed * lower(word) / others
        return kept.get(word, 0) + passed * lower(word)

    def spectrum(self, length):
        return Counter(
            c for h, after in self.after.items() if len(h) == length for c in after.values()
        )

    def kept(self, word, context):
        followers, options, n = self.after[context], self.options, self.spectrum(len(context))
        count, total = followers[word], sum(followers.values())
        match self.name:
            case "uniform":
                return 0
            case "mle" | "stupid-backoff":
                return count / total
            case "additive":
                return count / (total + options["alpha"] * self.size)
            case "dirichlet":
                return count / (total + options["alpha"])
            case "interpolated":
                return options["lambda"] * count / total
            case "witten-bell":
                return count / (total + len(followers))
            case "linear":
                return (1 - options["discount"]) * count / total
            case "absolute" | "kneser-ney":
                estimated = n[1] / (n[1] + 2 * n[2]) if n[1] and n[2] else 0.5
                return (count - options.get("discount", estimated)) / total
        discounts = [0.5, 1, 1.5]
        if n[1] and n[2] and n[3]:
            y = n[1] / (n[1] + 2 * n[2])
            found = [k - (k + 1) * y * n[k + 1] / n[k] for k in (1, 2, 3)]
            discounts = found if min(found) > 1e-12 else discounts
        return (count - discounts[min(count, 3) - 1]) / total
