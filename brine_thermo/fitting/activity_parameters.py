"""The parameters of each activity model that a refit may change."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, combinations_with_replacement
from typing import Any, NamedTuple

from ..activity import extended_uniquac
from ..errors import BrineError, unknown_name
from ..solutes import Solute, dissociate
from ..solutes.refit import BY_TEMPERATURE
from ..water import WATER

UNIQUAC = "extended_uniquac"
#: The powers of the two mass fractions in the terms for a pair of solutes, and of one in a solute's own
#: terms.
_PAIR_POWERS, _OWN_POWERS = ((1, 1), (2, 1), (1, 2), (2, 2)), (2, 3)
#: How far we expect the coefficient of a pair's first term to move, mol/kg. That is 4 K at 15 % of each
#: solute.
_TERM_SIZE = 100.0
#: The factors on that size for each further power, for a solute's own term, and for a temperature term.
_PER_POWER, _OWN, _THERMAL = 3.0, 0.2, 10.0
#: How far we expect u0 (K) and ut to move: for a pair that occurs only in mixtures, and for any other.
_ENERGY_SIZES = {False: (1500.0, 5.0), True: (500.0, 3.0)}


class Parameter(NamedTuple):
    """One parameter. The fit is pulled gently towards `start`, on the scale `size`."""

    name: str
    start: float
    size: float
    unit: str
    #: The solutes whose own line it moves. It is empty if it changes only mixtures.
    moves: frozenset[str] = frozenset()
    #: Whether only data at other temperatures than the freezing point can determine it.
    is_thermal: bool = False
    #: Whether the model has no value for it, so that it must be fitted.
    is_missing: bool = False


def _terms(solutes: Sequence[Solute]) -> Iterator[Parameter]:
    products = [
        {first.name: i, second.name: j} for i, j in _PAIR_POWERS for first, second in combinations(solutes, 2)
    ] + [{solute.name: power} for power in _OWN_POWERS for solute in solutes]
    for powers in products:
        name = "*".join(solute if power == 1 else f"{solute}^{power}" for solute, power in powers.items())
        moves, degree = frozenset(powers if len(powers) == 1 else ()), sum(powers.values())
        size = _TERM_SIZE * _PER_POWER ** (degree - 2) * (_OWN if moves else 1.0)
        yield Parameter(name, 0.0, size, "mol/kg", moves)
        if degree == 2:
            yield Parameter(name + BY_TEMPERATURE, 0.0, size * _THERMAL, "mol/kg", moves, is_thermal=True)


def _energies(solutes: Sequence[Solute]) -> Iterator[Parameter]:
    published, species = extended_uniquac.energies(), [WATER, *dissociate(dict.fromkeys(solutes, 1))]
    for index, part in enumerate(extended_uniquac.ENERGY_PARTS):
        for pair in combinations_with_replacement(species, 2):
            if pair[0] == pair[1] and not any(published[pair]):
                continue  # the model defines these energies as zero
            moves = frozenset(solute.name for solute in solutes if {*pair} <= {WATER, *solute.species})
            yield Parameter(
                " ".join([part, *pair]),
                published.get(pair, extended_uniquac.UNKNOWN_PAIR)[index],
                _ENERGY_SIZES[bool(moves)][index],
                "K" if index == 0 else "",
                moves,
                is_missing=index == 0 and pair not in published,
            )


def offered(model: str, solutes: Sequence[Solute]) -> list[Parameter]:
    """Every parameter that these solutes have in a model, the most important ones first."""
    if model != UNIQUAC:
        return list(_terms(solutes))
    for solute in solutes:
        if solute.name not in extended_uniquac.SOLUTES:
            raise BrineError(
                f"Extended UNIQUAC covers {', '.join(extended_uniquac.SOLUTES)}, but not {solute}.",
                advice="Refit the model 'recommended', which covers it.",
            )
    return list(_energies(solutes))


def eligible(every: Sequence[Parameter], covered: Collection[str], thermal: bool) -> list[Parameter]:
    """The parameters that are tried by default. `covered` names the solutes whose own lines may move."""
    return [each for each in every if each.moves <= set(covered) and (thermal or not each.is_thermal)]


def named(every: Sequence[Parameter], names: Any) -> list[Parameter]:
    """The parameters that a user has named. The factors or the species of a name may be in any order."""

    def key(name: str) -> tuple[Any, ...]:
        return name.endswith(BY_TEMPERATURE), *sorted(
            name.removesuffix(BY_TEMPERATURE).replace("*", " ").split()
        )

    known, names = {key(each.name): each for each in every}, [names] if isinstance(names, str) else names
    if not isinstance(names, Collection) or not len(names) or hasattr(names, "items"):
        raise BrineError(
            f"parameters must be a list of names, such as [{every[0].name!r}], not {names!r:.60}."
        )
    for name in names:
        if key(str(name)) not in known:
            raise unknown_name("parameter", name, [each.name for each in every])
    chosen = {known[key(str(name))] for name in names}
    return [each for each in every if each in chosen or each.is_missing]
