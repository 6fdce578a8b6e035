"""Imports a host, which is the other simulator, only when it is needed."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from ..errors import BrineError


class MissingHostError(BrineError, ImportError):
    """The other simulator is not installed."""


def import_host(module: str, extra: str) -> ModuleType:
    """Import a module of another simulator. If it is missing, the error says what to install."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingHostError(
            f"This call needs the package {module.partition('.')[0]}, which cannot be imported ({error}).",
            advice=f"Install it, or this package's {extra!r} extra: "
            f"pip install '.[{extra}]' in a clone of brine_thermo.",
        ) from error


class _AfterImport(MetaPathFinder):
    """An import hook that imports one of our modules directly after a host has been imported."""

    def __init__(self, host: str, module: str) -> None:
        self.host, self.module = host, module
        self.searching = False  # stops `find_spec` from calling itself

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name != self.host or self.searching:
            return None
        self.searching = True
        try:
            spec: Any = find_spec(name)
        finally:
            self.searching = False
        if spec is not None and spec.loader is not None:
            load = spec.loader.exec_module

            def load_both(host: ModuleType) -> None:
                load(host)
                import_module(self.module)

            spec.loader.exec_module = load_both
        return spec


def import_after(host: str, module: str) -> None:
    """Import `module` now if the host has been imported, and otherwise as soon as the host is."""
    if sys.modules.get(host):
        import_module(module)
    else:
        sys.meta_path.insert(0, _AfterImport(host, module))
