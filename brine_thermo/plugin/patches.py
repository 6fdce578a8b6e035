"""Every change that the plugin makes to thermo itself, and every inspection of thermo's call stack.

These rely on internals of thermo 0.6, so review this module before allowing another version.

`add_to_json_classes` adds our classes to `thermo.serialize.object_lookups`.
    Why: thermo's `from_json` rebuilds only the classes in that table.
    Applied when the plugin is imported, and when a mixin first gets a new base class. Never undone.

`fill_coolprop_table` fills `thermo.coolprop.coolprop_fluids`.
    Why: a pure-component object looks up its fluid there when it is loaded from a file. The table is
    empty until thermo has looked for CoolProp, and stays empty if CoolProp is not installed.
    Applied when the plugin is imported. Never undone.

`ConstructorHooks` wraps `Mixture.set_TP_sources`, `Stream.__add__` and the correlations package's `__init__`.
    Why: thermo has no way to register a mixture method for objects that are created later. The sum of two
    streams may be a brine although neither of them is.
    Applied by `register` and on entering a `registered` block. Undone when `unregister`, or the end of a
    block, leaves no request open in any thread.

`watch_flashes` wraps `Flash.flash`.
    Why: thermo's own liquid phases ignore a package's density and heat capacity, which needs a warning.
    Applied when the first package gets our methods. Never undone, because that package keeps our methods
    after `unregister`. The wrapper does not change any result.

`watch_streams` wraps `EquilibriumStream.__init__`.
    Why: a stream can be built from an existing result, without a call to its flasher.
    Applied when the first of our flashers is created or loaded. Never undone. It changes only their streams.

`called_from` reads the call stack, and changes nothing.
    Why: some attributes must warn depending on who reads them. `Mixture.flash_caloric` reads
    pure-component estimates without using them, and only `thermo.stream` uses `V_liquids_ref` for a flow.

Changes to a single object, such as those of `attach`, are not patches. This module imports nothing from
the rest of the plugin: callers pass in the functions to run.
"""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial, wraps
from typing import Any

from thermo import EquilibriumStream, Mixture, PropertyCorrelationsPackage, Stream, coolprop, serialize
from thermo.flash import Flash

#: A function that runs after one of thermo's methods. It receives the object and the call's keywords.
_After = Callable[[Any, dict[str, Any]], object]


def add_to_json_classes(cls: Any) -> None:
    """Let thermo's `from_json` find a class by its full path."""
    serialize.object_lookups[cls.__full_path__] = cls


def fill_coolprop_table() -> None:
    """Make sure that thermo's table of CoolProp fluids has an entry for every fluid."""
    if not coolprop.has_CoolProp():  # if CoolProp is installed, this call fills the table
        for CAS in coolprop.coolprop_dict:
            coolprop.coolprop_fluids.setdefault(CAS, None)


def _followed_by(original: Callable[..., None], after: _After) -> Callable[..., None]:
    @wraps(original)
    def hooked(self: Any, *args: Any, **kwargs: Any) -> None:
        original(self, *args, **kwargs)
        after(self, kwargs)

    return hooked


def _preceded_by(original: Callable[..., Any], first: Callable[..., Any]) -> Callable[..., Any]:
    """A method that returns the result of `first`, or calls the original if that result is None."""

    @wraps(original)
    def hooked(*args: Any) -> Any:
        result = first(*args)
        return original(*args) if result is None else result

    return hooked


class ConstructorHooks:
    """Runs a function on each new `Mixture` and `PropertyCorrelationsPackage` while a request is open.

    `after_mixture` receives a mixture that has its property objects, but has not been flashed yet.
    `after_package` receives a package, and the names of the keywords that the user gave a value.
    `add_streams` receives two streams, and returns their sum, or None to leave it to thermo.
    """

    def __init__(
        self,
        after_mixture: Callable[[Any], object],
        after_package: Callable[[Any, list[str]], object],
        add_streams: Callable[[Any, Any], Any],
    ) -> None:
        def package_made(package: Any, keywords: dict[str, Any]) -> None:
            after_package(package, [name for name, value in keywords.items() if value is not None])

        #: For each of thermo's methods, the function that wraps it.
        self._hooks: dict[tuple[Any, str], Callable[[Any], Any]] = {
            (Mixture, "set_TP_sources"): partial(_followed_by, after=lambda made, _: after_mixture(made)),
            (PropertyCorrelationsPackage, "__init__"): partial(_followed_by, after=package_made),
            (Stream, "__add__"): partial(_preceded_by, first=add_streams),
        }
        #: The open requests, each with the thread that owns it, or None if any thread may release it.
        self._requests: dict[object, int | None] = {}
        self._originals: dict[tuple[Any, str], Callable[..., None]] = {}
        self._lock = threading.Lock()

    def request(self, key: object, thread: int | None = None) -> None:
        """Open a request. The hooks then apply in every thread."""
        with self._changing_requests():
            self._requests[key] = thread

    def release(self, key: object) -> None:
        """Close one request, if it is still open."""
        with self._changing_requests():
            self._requests.pop(key, None)

    def release_all(self, thread: int) -> None:
        """Close every request that belongs to this thread or to no thread."""
        with self._changing_requests():
            self._requests = {
                key: owner for key, owner in self._requests.items() if owner not in (None, thread)
            }

    @contextmanager
    def _changing_requests(self) -> Iterator[None]:
        """Hold the lock during a change, and then install or remove the hooks to match the requests."""
        with self._lock:
            yield
            for (cls, name), wrap in self._hooks.items():
                if self._requests and (cls, name) not in self._originals:
                    self._originals[cls, name] = getattr(cls, name)
                    setattr(cls, name, wrap(self._originals[cls, name]))
                elif not self._requests and (cls, name) in self._originals:
                    setattr(cls, name, self._originals.pop((cls, name)))


@cache
def watch_flashes(after: Callable[[Any, Any], None]) -> None:
    """From now on, call `after(flasher, state)` after every flash. Each function is installed only once."""
    original = Flash.flash

    @wraps(original)
    def flash(self: Any, *args: Any, **kwargs: Any) -> Any:
        result = original(self, *args, **kwargs)
        # A stream passes its own constructor as `dest`, and the flash then returns None.
        after(self, getattr(kwargs.get("dest"), "__self__", None) if result is None else result)
        return result

    Flash.flash = flash


@cache
def watch_streams(before: Callable[[dict[str, Any]], None], after: _After) -> None:
    """From now on, call `before(keywords)` and `after(stream, keywords)` for each new stream."""
    original = EquilibriumStream.__init__

    @wraps(original)
    def __init__(self: Any, *args: Any, **keywords: Any) -> None:
        before(keywords)
        original(self, *args, **keywords)
        after(self, keywords)

    EquilibriumStream.__init__ = __init__


def called_from(module: str, function: str | None = None) -> bool:
    """Whether the function that asks was called directly from this module, and from this function in it."""
    frame = sys._getframe(2)
    return frame.f_globals.get("__name__") == module and function in (None, frame.f_code.co_name)
