"""Seeded properties that must hold over the whole domain, mixtures and edges included."""

import math
import warnings
from collections import defaultdict
from contextlib import suppress
from functools import partial

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from brine_thermo import Brine, BrineError, BrineWarning, PhaseError, solubility
from brine_thermo.correlations import catalog, ranges
from brine_thermo.correlations.method import SIGNED
from brine_thermo.correlations.ranges import share_of_range
from brine_thermo.equilibrium import liquidus
from brine_thermo.solutes import built_in, compatibility, parse, scaled

ALL = list(built_in())
WIDE = [solute for solute in ALL if solute.limits.T[0] < 273]
unit = st.floats(0, 1)


@st.composite
def compositions(draw, solutes=WIDE, reach=1.0):
    """Up to four solutes that mix, at up to `reach` times the highest concentration in range."""
    w = {}
    for solute in draw(st.lists(st.sampled_from(solutes), min_size=1, max_size=4, unique=True)):
        if not compatibility.first_mixing_problem([*w, solute]):
            w[solute] = draw(st.floats(0.001, 1))
    w = scaled(w, reach * draw(unit) / share_of_range(w))
    assume(sum(w.values()) < 0.999)
    return parse(w.items())


def warmest(w):
    return ranges.EVERYTHING.temperatures(w)[1]


@st.composite
def liquid_states(draw):
    w = draw(compositions())
    lowest = max(liquidus.first_solid(w)[0], 223.15)
    assume(lowest < warmest(w) - 1)
    return w, lowest + (warmest(w) - 1 - lowest) * draw(unit) ** 2


def calls(brine, solute, T, flags):
    """Every way to get a number, by a label. Each number must be positive."""
    for name, methods in catalog.METHODS.items():
        for method in methods:
            compute = partial(
                getattr(brine, name), *([] if name == "freezing_point" else [T]), method, **flags
            )
            yield (
                (name, method),
                (lambda compute=compute: compute() ** 2 + 1) if name in SIGNED else compute,
            )
    yield "at", lambda: brine.at(T, **flags).Pr
    yield "activity", lambda: brine.activity(T, **flags).osmotic_coefficient ** 2 + 1
    yield "crystallization", lambda: brine.crystallization().T
    yield "slurry", lambda: brine.slurry(T).mu
    yield "uncertainty", lambda: brine.uncertainty("vapor_pressure", T)
    yield "solubility", lambda: solubility(solute, T)
    yield "from_freezing_point", lambda: Brine.from_freezing_point(solute, T).density(T)
    yield "from_density", lambda: Brine.from_density(solute, 1050, T).density(T)


@pytest.mark.parametrize(
    ("reach", "temperatures", "least"),
    [(3, st.floats(100, 600) | st.floats(), 0.02), (0.5, st.floats(275, 320), 0.7)],
    ids=["wild", "ordinary"],
)
def test_every_call_is_physical_or_raises(reach, temperatures, least):
    outcomes = defaultdict(list)

    @given(compositions(ALL, reach), temperatures, st.booleans(), st.booleans(), st.booleans())
    def check(w, T, extrapolate, metastable, as_array):
        brine = Brine({name: [x] if as_array else x for name, x in w.items()})
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", BrineWarning)
            for label, call in calls(
                brine, next(iter(w)), T, {"extrapolate": extrapolate, "metastable": metastable}
            ):
                outcomes[label].append(False)
                with suppress(BrineError):
                    assert 0 < call() < math.inf, label
                    outcomes[label][-1] = True

    check()
    for label in (
        *((name, "recommended") for name in catalog.METHODS),
        "at",
        "activity",
    ):
        assert np.mean(outcomes[label]) > least, label
    assert np.mean([*outcomes["slurry"], *outcomes["uncertainty"], *outcomes["crystallization"]]) > least


@given(liquid_states())
def test_every_property_exists_above_the_first_solid_and_viscosity_falls_with_T(state):
    w, T = state
    here = Brine(w).at(T)
    assert 820 < here.rho < 1500 and 1900 < here.Cp < 4600 and 0.2 < here.k < 0.7 and 2.5e-4 < here.mu < 1e5
    assert Brine(w).viscosity(T + 0.1) < here.mu
    assert 0.1 < Brine(w).water_activity(T) <= 1 + 1e-12


@given(compositions(), unit)
def test_the_fast_path_never_accepts_a_state_that_the_phase_check_rejects(w, warmth):
    brine, T = Brine(w), 223.15 + warmth * (warmest(w) - 223.15)
    with suppress(PhaseError):
        brine.at([warmest(w)])
    if liquidus.solid_at(T, w) == liquidus.LIQUID:
        assert brine.at(T).rho == pytest.approx(
            Brine({name: [x] for name, x in w.items()}).at(T).rho[0], rel=1e-9
        )
    else:
        with pytest.raises(PhaseError):
            brine.at(T)


def test_adding_solute_lowers_the_ice_point():
    answered = []

    @given(compositions(reach=0.7), st.sampled_from(WIDE))
    def check(w, extra):
        assume(not compatibility.first_mixing_problem({*w, extra}))
        added = scaled(w, 0.999)
        added[extra] = added.get(extra, 0) + 0.001
        answered.append(False)
        with suppress(BrineError):
            assert Brine(added).freezing_point() < Brine(w).freezing_point()
            answered[-1] = True

    check()
    assert np.mean(answered) > 0.7


@given(liquid_states(), st.sampled_from(WIDE))
def test_a_trace_of_a_second_solute_has_almost_no_effect(state, extra):
    w, T = state
    assume(
        extra not in w and share_of_range(w) < 0.999 and not compatibility.first_mixing_problem([*w, extra])
    )
    assume(extra.limits.T[0] <= T <= warmest([extra]))
    plain, traced = Brine(w), Brine(w | {extra: 1e-9})
    assert traced.at(T) == pytest.approx(plain.at(T), rel=1e-6)
    assert traced.water_activity(T) == pytest.approx(plain.water_activity(T), rel=1e-6)
    assert traced.enthalpy(T) == pytest.approx(plain.enthalpy(T), abs=0.1)


@given(st.sampled_from(WIDE), unit, unit)
def test_inverses_round_trip(solute, share, warmth):
    brine = Brine({solute: share * solute.w_max})
    first = liquidus.first_solid({solute: share * solute.w_max})[0]
    top = warmest([solute]) - 0.1
    assume(first < top)
    T = max(first, 223.15) + (top - max(first, 223.15)) * warmth
    assert Brine.from_density(solute, brine.density(T), T).composition[solute.name] == pytest.approx(
        share * solute.w_max, abs=1e-7
    )
    if first > 220 and brine.crystallization().solid == "ice":
        assert Brine.from_freezing_point(solute, first).composition[solute.name] == pytest.approx(
            share * solute.w_max, abs=1e-7
        )
