"""`cache`: show or clear the cache of counts."""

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
    """Show or clear the cache of counts.

    Clearing it loses nothing, since the texts are counted again when they are needed.

    Example:
        >>> corpuslab.cache(clear=True).summary["entries"]
        0
    """
    from corpuslab.corpus.cache import LIMIT_VARIABLE, Cache

    store = Cache()
    meanings = {
        "entries": "Parquet files of counts",
        "limit": f"in bytes; set it with {LIMIT_VARIABLE}",
    }
    folder = printable_path(store.folder)
    entries = store.entries()
    contents = f"{quantity(len(entries), 'file')} ({format_size(sum(e.size for e in entries))})"
    headline = f"The cache holds {contents}, and may grow to {format_size(store.limit)}."
    if clear or action == "clear":
        try:
            store.clear()
        except OSError as error:
            raise CorpuslabError(
                f"{folder} cannot be cleared ({error.strerror}). Check its permissions."
            ) from error
        headline, entries = f"Removed {contents} from the cache.", store.entries()
    columns: Cells = {
        "file": [entry.path.name for entry in entries],
        "bytes": [entry.size for entry in entries],
        "last_used": [f"{datetime.fromtimestamp(e.last_used):%Y-%m-%d %H:%M}" for e in entries],
    }
    return Result(
        "cache",
        headline,
        settings={"folder": folder},
        summary={"entries": len(entries), "bytes": sum(columns["bytes"]), "limit": store.limit},
        tables={"entries": Table.from_columns("Most recently used first", columns, ranking=True)},
        _layout=Layout(paragraphs=(f"Its folder is {folder}",), meanings=meanings),
    )
