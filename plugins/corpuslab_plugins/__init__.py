"""The built-in plugins. They are registered through the same hooks as any other plugin."""

from importlib import import_module
from typing import Any


def load(package: str, *paths: str) -> list[Any]:
    """Import each "module.name" of a package. Call it inside a hook, so that it runs on demand."""
    parts = (path.rpartition(".") for path in paths)
    return [getattr(import_module(f"{package}.{module}"), name) for module, _, name in parts]
