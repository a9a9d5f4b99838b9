"""A document's title and author, as a word processor or a PDF records them."""

import re
from collections.abc import Mapping

_PLACEHOLDER = (
    r"(?i)\(?(?:untitled|unknown|unspecified|anonymous|none|admin(?:istrator)?|owner|author)\)?"
    r"|(?:windows |microsoft office )?user|python-docx|microsoft word - .*"
    r"|.*\.(?:docx?|rtf|dvi|indd)"
)


def without_placeholders(properties: Mapping[str, str]) -> dict[str, str]:
    """Drop what a program filled in, so that it does not override the file's name."""
    return {k: v for k, v in properties.items() if not re.fullmatch(_PLACEHOLDER, v.strip())}
