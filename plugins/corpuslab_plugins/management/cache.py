"""`cache`: show or clear the cache."""

from datetime import datetime
from typing import Annotated

from corpuslab.runtime.errors import CorpuslabError
from corpuslab.runtime.memory import format_size
from corpuslab.runtime.paths import printable_path
from corpuslab.sdk import Parameter, Result, command
from corpuslab.sdk.results import Cells, Layout, Table, quantity


@command()
def cache(
    action: Annotated[
        str, Parameter("What to do.", choices=("show", "clear"), metavar="show|clear")
    ] = "show",
    *,
    clear: Annotated[bool, Parameter("The same as `cache clear`.", hidden=True)] = False,
) -> Result:
    """Show or clear the cache of prepared texts and counts.

    Clearing it loses nothing, since the texts are read again when they are needed.

    Example:
        >>> corpuslab.cache(clear=True).summary["entries"]
        0
    """
    from corpuslab.corpus.cache import COUNTS, LIMIT_VARIABLE, Cache

    store = Cache()
    meanings = {
        "entries": "Parquet files of counts",
        "text_bytes": "of prepared texts",
        "bytes": "in all",
        "limit": f"in bytes; set it with {LIMIT_VARIABLE}",
    }
    folder, files = printable_path(store.folder), store.entries()
    contents = f"{quantity(len(files), 'file')} ({format_size(sum(e.size for e in files))})"
    headline = f"The cache holds {contents}, and may grow to {format_size(store.limit)}."
    if clear or action == "clear":
        try:
            store.clear()
        except OSError as error:
            raise CorpuslabError(
                f"{folder} cannot be cleared ({error.strerror}). Check its permissions."
            ) from error
        headline, files = f"Removed {contents} from the cache.", store.entries()
    entries, size = [e for e in files if e.name.endswith(COUNTS)], sum(e.size for e in files)
    columns: Cells = {
        "file": [entry.name for entry in entries],
        "bytes": [entry.size for entry in entries],
        "last_used": [f"{datetime.fromtimestamp(e.last_used):%Y-%m-%d %H:%M}" for e in entries],
    }
    return Result(
        "cache",
        headline,
        settings={"folder": folder},
        summary={
            "entries": len(entries),
            "text_bytes": size - sum(columns["bytes"]),
            "bytes": size,
            "limit": store.limit,
        },
        tables={
            "entries": Table.from_columns(
                "Counts, the most recently used first", columns, ranking=True
            )
        },
        _layout=Layout(paragraphs=(f"Its folder is {folder}",), meanings=meanings),
    )
