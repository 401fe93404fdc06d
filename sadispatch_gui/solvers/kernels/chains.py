"""The tuned annealer's trials. Every state is feasible, since a dependent unit takes the balance.

A trial moves a few units, so it costs the same however many there are. Only accepting one touches
the whole of B·P.
"""

import math
from typing import Annotated, Any, NamedTuple

from sadispatch_gui.solvers.kernels.balance import (
    balancing_step,
    coupling,
    delivered_by,
    delivery,
    shift_products,
    shortfall_afresh,
)
from sadispatch_gui.solvers.kernels.chance import below, uniform
from sadispatch_gui.solvers.kernels.costs import clip, next_anchor, unit_cost
from sadispatch_gui.solvers.kernels.jit import inner, kernel
from sadispatch_gui.solvers.kernels.layout import (
    Fleet,
    Grid,
    Indices,
    Record,
    Stream,
    Streams,
    Vector,
    record,
)

MOST_JUMPS = 4
# `short` and `rise` are the trial's, so far. `loose` last took the balance after a jump, and so
# is probably the one unit between anchors. `stale` counts the units changed since the best state.
CHAIN = record("cost best_cost rest short rise", "moved loose stale accepted", padded=True)
MOVE = record("p cost", "unit")
# `listed` holds the stale units, from the front; `is_stale` is this unit's own flag.
SLOT = record("cost", "is_stale listed")


class Chains(NamedTuple):
    states: Annotated[Any, CHAIN, 1]
    p: Grid
    best: Grid
    bp: Grid
    slots: Annotated[Any, SLOT, 2]
    moves: Annotated[Any, MOVE, 2]
    streams: Streams


class Menu(NamedTuple):
    """What trials choose from."""

    movable: Indices
    jumpers: Indices  # units worth sending to an anchor
    jump_share: float


class Chain(NamedTuple):
    """One row of `Chains`."""

    state: Record
    p: Vector
    best: Vector
    bp: Vector
    slots: Any
    moves: Any
    stream: Stream


@inner
def _is_moved(chain: Chain, i: int) -> bool:
    found = False
    for m in range(chain.state.moved):
        found |= chain.moves[m].unit == i
    return found


@inner
def _share(fleet: Fleet, chain: Chain, i: int) -> float:
    """A unit's delivery, after the trial's moves so far."""
    share = delivery(fleet, chain.bp, i)
    for m in range(chain.state.moved if len(fleet.b) else 0):
        move = chain.moves[m]
        share -= 2.0 * fleet.b[i, move.unit] * (move.p - chain.p[move.unit])
    return share


@inner
def _add(fleet: Fleet, chain: Chain, i: int, p: float, cost: float) -> None:
    state = chain.state
    state.short -= delivered_by(p - chain.p[i], _share(fleet, chain, i), coupling(fleet, i, i))
    state.rise += cost - chain.slots[i].cost
    move = chain.moves[state.moved]
    move.unit, move.p, move.cost = i, p, cost
    state.moved += 1


@inner
def _propose_jumps(fleet: Fleet, chain: Chain, menu: Menu) -> int:
    """Send a few units to anchors, each against the imbalance so far. Returns the dependent."""
    state, stream = chain.state, chain.stream
    keeps_loose = uniform(stream) < 0.5
    for turn in range(1 + below(stream, MOST_JUMPS)):
        i = menu.jumpers[below(stream, len(menu.jumpers))]
        if turn == 0 and not keeps_loose and uniform(stream) < 0.8:
            i = state.loose
        if _is_moved(chain, i) or (keeps_loose and i == state.loose):
            continue
        unit, luck = fleet.units[i], uniform(stream)
        if luck < 0.1:
            k = unit.first_anchor + below(stream, unit.last_anchor - unit.first_anchor + 1)
        else:
            rises = state.short > 0.0 if state.moved and luck < 0.9 else uniform(stream) < 0.5
            k = next_anchor(fleet, i, chain.p[i], rises)
        _add(fleet, chain, i, fleet.anchors[k].p, fleet.anchors[k].cost)
    return int(state.loose if keeps_loose else menu.movable[below(stream, len(menu.movable))])


@inner
def _propose_step(fleet: Fleet, chain: Chain, menu: Menu) -> int:
    """Move one unit by anything from its whole range down to a thousandth of it."""
    stream = chain.stream
    i = menu.movable[below(stream, len(menu.movable))]
    unit = fleet.units[i]
    size = (unit.high - unit.low) / (1 << below(stream, 10))
    p = clip(chain.p[i] + size * (2.0 * uniform(stream) - 1.0), unit.low, unit.high)
    if p != chain.p[i]:
        _add(fleet, chain, i, p, unit_cost(fleet, i, p))
    return int(menu.movable[below(stream, len(menu.movable))])


@inner
def _propose(fleet: Fleet, chain: Chain, menu: Menu) -> bool:
    """Fill in a balanced trial, whose `rise` is infinite if it is infeasible. True for a jump."""
    state = chain.state
    state.moved, state.short, state.rise = 0, state.rest, 0.0
    jumps = uniform(chain.stream) < menu.jump_share
    i = _propose_jumps(fleet, chain, menu) if jumps else _propose_step(fleet, chain, menu)
    if state.moved == 0 or _is_moved(chain, i):
        state.rise = math.inf
    else:
        p = chain.p[i] + balancing_step(state.short, _share(fleet, chain, i), coupling(fleet, i, i))
        _add(fleet, chain, i, p, unit_cost(fleet, i, p))
    return jumps


@inner
def _mark_stale(chain: Chain, i: int) -> None:
    if not chain.slots[i].is_stale:
        chain.slots[i].is_stale = 1
        chain.slots[chain.state.stale].listed = i
        chain.state.stale += 1


@inner
def _accept(fleet: Fleet, chain: Chain) -> None:
    state = chain.state
    for m in range(state.moved):
        move = chain.moves[m]
        shift_products(fleet, chain.bp, move.unit, move.p - chain.p[move.unit])
        chain.p[move.unit], chain.slots[move.unit].cost = move.p, move.cost
        _mark_stale(chain, move.unit)
    state.cost += state.rise
    state.rest = state.short
    state.accepted += 1
    if state.cost < state.best_cost:
        state.best_cost = state.cost
        for s in range(state.stale):
            i = chain.slots[s].listed
            chain.best[i], chain.slots[i].is_stale = chain.p[i], 0
        state.stale = 0


@inner
def _refresh(fleet: Fleet, demand: float, chain: Chain) -> None:
    """Work everything out from the loadings, so that rounding cannot build up."""
    state = chain.state
    state.rest = shortfall_afresh(fleet, demand, chain.p, chain.bp)
    state.cost, state.accepted = 0.0, 0
    for i in range(len(chain.p)):
        chain.slots[i].cost = unit_cost(fleet, i, chain.p[i])
        state.cost += chain.slots[i].cost
        _mark_stale(chain, i)


@kernel
def run_chains(
    fleet: Fleet,
    demand: float,
    all_chains: Chains,
    menu: Menu,
    temperatures: Vector,
    trials: int,
    first: int,
    last: int,
) -> None:
    """An iteration at each temperature, for the chains from `first` up to `last`."""
    states, p, best, bp, slots, moves, streams = all_chains
    for c in range(first, last):
        state = states[c]
        chain = Chain(state, p[c], best[c], bp[c], slots[c], moves[c], streams[c])
        for temperature in temperatures:
            _refresh(fleet, demand, chain)
            for _ in range(trials):
                jumped = _propose(fleet, chain, menu)
                excess = state.rise / temperature  # Metropolis's rule
                if excess <= 0.0 or (excess < 20.0 and uniform(chain.stream) < math.exp(-excess)):
                    _accept(fleet, chain)
                    if jumped:
                        state.loose = chain.moves[state.moved - 1].unit
