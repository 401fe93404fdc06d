"""A system's network as admittance matrices, per unit, with its generators placed on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pypower import idx_brch, idx_bus
from pypower.makeYbus import makeYbus
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from sadispatch_gui.model.errors import InputError
from sadispatch_gui.model.network import Branch, Bus, Network
from sadispatch_gui.model.system import System, generator_label
from sadispatch_gui.model.wording import brief, listed

Phasors = NDArray[np.complex128]


@dataclass(frozen=True)
class Circuit:
    base_mva: float
    buses: Sequence[Bus]
    branches: Sequence[Branch]
    ends: NDArray[np.int64]  # each branch's two buses, as places in `buses`
    y_bus: Any
    y_ends: tuple[Any, Any]  # from bus voltages to the currents into each end of each branch
    placing: Any  # from generators to buses; one that is off may have no bus
    load: Phasors
    fixed_q: NDArray[np.float64]  # from generators at unregulated buses
    held: NDArray[np.bool_]  # whether a generator holds the bus's voltage
    first_guess: Phasors


def circuit_of(system: System) -> Circuit:
    network = system.network
    if network is None or not network.buses:
        raise InputError("the system has no network. Import a MATPOWER case with network losses.")
    _require_sound(network)
    buses = _energised_buses(system, network)
    place = {bus.number: i for i, bus in enumerate(buses)}
    branches = [branch for branch in network.branches if branch.from_bus in place]
    ends = np.array([(place[b.from_bus], place[b.to_bus]) for b in branches], np.int64).reshape(
        -1, 2
    )
    voltage = np.array([bus.voltage_pu if bus.voltage_pu > 0 else 1.0 for bus in buses], float)
    held, fixed_q = np.zeros(len(buses), bool), np.zeros(len(buses))
    placing = sparse.lil_array((len(buses), len(system.generators)))
    for k, generator in enumerate(system.generators):
        if (link := generator.connection) and (i := place.get(link.bus)) is not None:
            placing[i, k] = 1.0
            if generator.in_service and buses[i].regulated:
                held[i], voltage[i] = True, link.voltage_pu  # the last one wins, as in MATPOWER
            elif generator.in_service:
                fixed_q[i] += link.q_mvar / network.base_mva
    if not held.any():
        raise InputError(
            "no generator in service is at a regulated bus, so nothing sets the voltage."
        )
    load = np.array([complex(bus.load_mw, bus.load_mvar) for bus in buses]) / network.base_mva
    if not load.real.sum() > 0:
        raise InputError(
            "the network's loads add up to nothing, so a demand cannot be spread on it."
        )
    y_bus, *y_ends = _admittances(network.base_mva, buses, branches, ends)
    guess = voltage * np.exp(1j * np.radians([bus.angle_deg for bus in buses]))
    matrices = (y_bus, (y_ends[0], y_ends[1]), placing.tocsr())
    return Circuit(network.base_mva, buses, branches, ends, *matrices, load, fixed_q, held, guess)


def _require_sound(network: Network) -> None:
    numbers = {bus.number for bus in network.buses}
    if len(numbers) < len(network.buses) or not 0 < network.base_mva < 1e9:
        raise InputError(
            "network: the base must be positive, and each bus must have its own number."
        )
    for noun, parts in (("bus", network.buses), ("branch", network.branches)):
        for k, part in enumerate(parts, start=1):
            if not all(abs(value) < 1e15 for value in vars(part).values()):
                raise InputError(f"network, {noun} {k} of the list: a number is missing.")
    for branch in network.branches:
        name = f"the branch from bus {brief(branch.from_bus)} to bus {brief(branch.to_bus)}"
        if not {branch.from_bus, branch.to_bus} <= numbers:
            raise InputError(f"{name} ends at a bus that is not in the network.")
        if branch.r_pu == branch.x_pu == 0:
            raise InputError(f"{name} has no impedance. Give it a small reactance.")


def _energised_buses(system: System, network: Network) -> list[Bus]:
    """The one island that has load or generation; an island with neither is simply dead."""
    place = {bus.number: i for i, bus in enumerate(network.buses)}
    active = np.array([bool(bus.load_mw or bus.load_mvar) for bus in network.buses])
    for k, generator in enumerate(system.generators):
        link, label = generator.connection, generator_label(generator.name, k)
        if not generator.in_service:
            continue
        if link is None or link.bus not in place:
            raise InputError(f"{label} is at no bus of the network. Give it one in the Bus column.")
        if not (0 < link.voltage_pu < 10 and abs(link.q_mvar) + abs(link.case_mw) < 1e15):
            raise InputError(f"{label} has no usable voltage set-point. Give it one, near 1 pu.")
        active[place[link.bus]] = True
    ends = np.array([(place[b.from_bus], place[b.to_bus]) for b in network.branches], int).reshape(
        -1, 2
    )
    links = sparse.coo_array((np.ones(len(ends)), tuple(ends.T)), shape=(len(place),) * 2)
    _, island = connected_components(links, directed=False)
    main = np.bincount(island[active], minlength=1).argmax()
    if cut_off := [
        brief(network.buses[i].number) for i in np.flatnonzero(active & (island != main))
    ]:
        buses = f"bus {cut_off[0]} has" if len(cut_off) == 1 else f"buses {listed(cut_off)} have"
        raise InputError(
            f"the network is islanded: {buses} load or generation, but no branch in service "
            "leads there from the rest."
        )
    return [bus for bus, own in zip(network.buses, island, strict=True) if own == main]


def _admittances(
    base_mva: float, buses: Sequence[Bus], branches: Sequence[Branch], ends: Any
) -> Any:
    bus, branch = np.zeros((len(buses), 13)), np.zeros((len(branches), 13))
    bus[:, idx_bus.BUS_I] = range(len(buses))
    bus[:, [idx_bus.GS, idx_bus.BS]] = [(each.shunt_mw, each.shunt_mvar) for each in buses]
    branch[:, [idx_brch.F_BUS, idx_brch.T_BUS]], branch[:, idx_brch.BR_STATUS] = ends, 1
    columns = [idx_brch.BR_R, idx_brch.BR_X, idx_brch.BR_B, idx_brch.TAP, idx_brch.SHIFT]
    values = [(b.r_pu, b.x_pu, b.b_pu, b.tap, b.shift_deg) for b in branches]
    branch[:, columns] = np.reshape(values, (-1, len(columns)))
    return makeYbus(base_mva, bus, branch)
