"""How an edition cites its text: by act and scene, by page and line, or by numbered division."""

from collections import Counter

from corpuslab_plugins.readers.markup import Element, name_of

_DRAMA = dict.fromkeys(("act", "acte", "acto", "akt", "atto", "aufzug"), "act") | dict.fromkeys(
    ("scene", "auftritt", "escena", "scena", "scène", "szene"), "scene"
)
_OUTSIDE_THE_LINES = ("figure", "fw", "note", "teiHeader")


def places(root: Element, wanted: str) -> dict[Element, str]:
    """The place at each break, division and verse, and at each element with the tag `wanted`."""
    cursor = _Cursor(root, wanted)
    cursor.walk(root)
    return cursor.places


class _Cursor:
    def __init__(self, root: Element, wanted: str) -> None:
        self.places: dict[Element, str] = {}
        self._tags = {"body", "sourceDoc", "pb", "lb", "l", wanted}
        self._counts_lines = next(root.iter("{*}lb"), None) is not None
        self._numbers_lines = False  # whether an <lb> has had a number
        self._editions: dict[str, str | None] = {}  # Of several paginations, the first is cited.
        self._divisions: list[tuple[str, str]] = []  # each open one's type and number
        self._page = self._line = self._verse = ""
        self._pages, self._line_count, self._line_has_text = 0, 1, False

    def walk(self, parent: Element) -> None:
        seen = Counter[str]()
        for element in parent:
            name, depth = name_of(element), len(self._divisions)
            kind = (element.get("type") or "").lower() if name.startswith("div") else ""
            kind = (element.get("subtype") or "part").lower() if kind == "textpart" else kind
            kind = _DRAMA.get(kind, kind)
            seen[kind] += 1
            if number := kind and (element.get("n") or (kind in _DRAMA and str(seen[kind]))):
                self._divisions.append((kind, number if kind != "edition" else ""))
            elif name in ("pb", "lb") and self._is_cited_edition(element, name):
                self._break(element, name)
            self._verse = element.get("n", "") if name == "l" else self._verse
            if name in self._tags or name.startswith("div"):
                self.places[element] = self._place()
            if name and name not in _OUTSIDE_THE_LINES:
                self._line_has_text |= bool((element.text or "").strip())
                self.walk(element)
            del self._divisions[depth:]
            self._verse = "" if name == "l" else self._verse
            self._line_has_text |= bool((element.tail or "").strip())

    def _is_cited_edition(self, element: Element, name: str) -> bool:
        edition = element.get("ed") or element.get("edRef")
        return self._editions.setdefault(name, edition) == edition

    def _break(self, element: Element, name: str) -> None:
        number = element.get("n", "")
        if name == "pb":
            self._pages += 1
            self._page, self._line, self._line_count = number or f"[{self._pages}]", "", 1
        elif number.isdecimal() and len(number) < 10:
            self._line, self._line_count = "", int(number)
        else:  # Some editions put <lb/> before each line, and some after it.
            self._line, self._line_count = number, self._line_count + self._line_has_text
        self._numbers_lines |= name == "lb" and bool(number)
        self._line_has_text = False

    def _place(self) -> str:
        divisions = [f"{kind} {number}" for kind, number in self._divisions if number]
        line = self._line or (str(self._line_count) if self._counts_lines else "")
        if any(kind in _DRAMA for kind, _ in self._divisions) or (divisions and self._verse):
            parts = [*divisions, self._verse and f"l. {self._verse}"]
        elif self._page and self._line.startswith(self._page) and not self._line.isdecimal():
            parts = [f"p. {self._line}"]  # CBETA's line numbers include the page: 0001a03.
        elif self._page:
            parts = [f"p. {self._page}", line and f"l. {line}"]
        else:
            number = self._verse or (line if self._numbers_lines else "")
            parts = [*divisions, number and f"l. {number}"]
        return ", ".join(filter(None, parts))
