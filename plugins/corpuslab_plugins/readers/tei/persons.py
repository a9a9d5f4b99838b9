"""Metadata about the people that TEI's `who` and `resp` attributes point to."""

import re
from functools import cached_property
from typing import cast

from corpuslab.hookspecs import InputError, Source
from corpuslab_plugins.readers.markup import Element, attributes_of, name_of, parse_xml, plain_text

_POINTERS = ("who", "resp")
_PEOPLE = ("{*}person", "{*}personGrp", "{*}role")
_VALUE_KEYS = ("value", "when", "key")  # preferred to an element's text, which varies more


class Persons:
    """Looks people up in the file itself, then in any list of persons in the same folder."""

    def __init__(self, root: Element, source: Source) -> None:
        self._root, self._source = root, source
        pointers = cast("list[str]", root.xpath("//@who|//@resp"))
        any_missing = any(i not in self._file_people for i in _target_ids(" ".join(pointers)))
        self._list_files = source.beside(".xml", _is_list_of_persons) if any_missing else []

    def metadata(self, attributes: dict[str, str]) -> dict[str, str]:
        """Return the metadata of the person in `who` or `resp`; for several, the shared values."""
        ids = _target_ids(next(filter(None, map(attributes.get, _POINTERS)), ""))
        people = [self._file_people.get(i) or self._list_people.get(i, {}) for i in ids]
        first, *others = people or [{}]
        return {k: v for k, v in first.items() if all(other.get(k) == v for other in others)}

    @cached_property
    def _file_people(self) -> dict[str, dict[str, str]]:
        return _people_in(self._root)

    @cached_property
    def _list_people(self) -> dict[str, dict[str, str]]:
        people: dict[str, dict[str, str]] = {}
        for other in self._list_files:
            try:
                people = _people_in(parse_xml(other.text, other)) | people
            except InputError as error:
                self._source.warn(f"the list of persons {other.name} was not used: {error}")
        return people


def _is_list_of_persons(source: Source) -> bool:
    """Accept a list of persons, but not another edition, whose `#king` is a different king."""
    try:
        text = source.text
    except InputError:
        return False
    is_edition = re.search(r"<(?:\w+:)?(?:sp|l|u)[\s>]", text) or text.count("</p>") > 50
    return not is_edition and bool(re.search(r"<(?:\w+:)?person(?:Grp)?\s", text))


def _target_ids(pointer: str) -> list[str]:
    return [re.split("[#:]", part)[-1] for part in pointer.split()]  # "list.xml#a" gives "a"


def _people_in(root: Element) -> dict[str, dict[str, str]]:
    people = {}
    for person in root.iter(*_PEOPLE):
        facts = attributes_of(person)
        for child in person:
            key = {"persName": "name"}.get(name_of(child), name_of(child))
            if key and key not in ("idno", "note") and not facts.get(key):
                facts[key] = next(filter(None, map(child.get, _VALUE_KEYS)), plain_text(child))
        if name := facts.pop("id", None):
            people[name] = {key: value for key, value in facts.items() if value}
    return people
