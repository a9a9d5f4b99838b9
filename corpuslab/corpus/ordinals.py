"""Reads metadata values as numbers or dates, so that they can be compared and put in order."""

import re
import unicodedata
from functools import lru_cache

Ordinal = tuple[float, ...]
"""A number alone, or as much of (year, month, day, hour, minute, second) as a date gives."""

_MONTHS = "january february march april may june july august september october november december"
_TIME = r"(?:[t ](?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)[.\d]*)?(?:z|[+-][\d:]+)?)?"
_DAY, _NAME = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<month>[a-z]{3,9})\.?"
_DATES = (
    r"(?P<year>-?\d{4})[-/](?P<month>\d\d?)(?:[-/](?P<day>\d\d?)" + _TIME + ")?",
    r"(?P<year>\d{4})\.(?P<month>\d\d?)\.(?P<day>\d\d?)",
    r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4})",
    r"(?P<year>\d{3,4})[年년](?: ?(?P<month>\d\d?)[月월](?: ?(?P<day>\d\d?)[日일])?)?",
    rf"(?:{_DAY}[ -])?{_NAME},?[ -](?P<year>\d{{4}})",
    rf"{_NAME} {_DAY},? (?P<year>\d{{4}})",
)
_FIELDS = "year", "month", "day", "hour", "minute", "second"
_START_OF_YEAR: Ordinal = 0, 1, 1, 0, 0, 0


@lru_cache(maxsize=2**16)
def ordinal(value: str, expects_date: bool = False) -> Ordinal | None:
    """Return None if the value is neither a number nor a date, such as "c. 1850" or "1850s".

    18600531 is a date only where one is expected.
    """
    text = " ".join(unicodedata.normalize("NFKC", value).lower().replace("−", "-").split())
    if expects_date:
        text = re.sub(r"\A(\d{4})(\d\d)(\d\d)\Z", r"\1-\2-\3", text)
    if slashed := re.fullmatch(r"(\d\d?)/(\d\d?)/(\d{4})", text):
        # 3/5/1860 is March in America and May elsewhere, so only its year is certain.
        month, day = sorted(map(int, slashed.groups()[:2]))
        text = f"{slashed[3]}-{month}-{day}" if day > 12 or day == month else slashed[3]
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?", text):  # commas between thousands
        text = text.replace(",", "")
    if re.fullmatch(r"[+-]?(?:\d{1,30}|\d{0,30}[.,]\d+)", text):
        return (float(text.replace(",", ".")),)
    match = next(filter(None, (re.fullmatch(pattern, text) for pattern in _DATES)), None)
    return _date(match.groupdict()) if match else None


def is_date_key(key: str) -> bool:
    return bool(re.search(r"(?i)date|datum|year", key))


def compare(value: Ordinal, bound: Ordinal) -> int | None:
    """Return -1 if `value` is before `bound`, 1 if it is after it, and 0 if it is within it.

    Any day of 1860 is within the year 1860. But the year 1860 is neither before nor after a day of
    that year, nor within it, and that gives None.
    """
    for own, other in zip(value, bound, strict=False):
        if own != other:
            return -1 if own < other else 1
    return 0 if len(value) >= len(bound) else None


def as_number(value: Ordinal) -> float:
    """The value's place on an axis. A date becomes a year with a fraction."""
    year, month, day, hour, minute, second = value + _START_OF_YEAR[len(value) :]
    days = day - 1 + hour / 24 + minute / (24 * 60) + second / (24 * 3600)
    return year + (month - 1 + days / 31) / 12


def _date(fields: dict[str, str | None]) -> Ordinal | None:
    if (month := fields["month"]) and month.isalpha():
        named = (n for n, name in enumerate(_MONTHS.split(), 1) if name.startswith(month))
        fields["month"] = str(next(named, 0))
    date = tuple(float(text) for name in _FIELDS if (text := fields.get(name)))
    is_possible = all(1 <= n <= most for n, most in zip(date[1:], (12, 31), strict=False))
    return date if is_possible else None
