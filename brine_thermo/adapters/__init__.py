"""Our brines in other simulators (docs/simulators.md): `coolprop`, `energyplus`, `pandapipes` and `tespy`.

An adapter holds no physics, and imports its host only on use.
"""

__all__ = ["coolprop", "energyplus", "pandapipes", "tespy"]


def __getattr__(name: str) -> object:
    if name in __all__:
        from importlib import import_module

        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
