"""Adapters for other simulators: `coolprop`, `energyplus`, `pandapipes` and `tespy` (docs/simulators.md).

An adapter contains no physics. It imports its simulator, the host, only when it is used.
"""

__all__ = ["coolprop", "energyplus", "pandapipes", "tespy"]


def __getattr__(name: str) -> object:
    if name in __all__:
        from importlib import import_module

        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
