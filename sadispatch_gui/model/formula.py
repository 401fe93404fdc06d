"""A generator's cost, written out."""

from sadispatch_gui.model.system import Cost, Generator, Valve
from sadispatch_gui.model.wording import exact

_POWERS = ("", " P", " P²", " P³", " P⁴", " P⁵")


def formula(generator: Generator, most_parts: int = 1000) -> str:
    """One line, even for a half-finished generator."""
    if generator.segments is not None:
        starts = [generator.p_min, *(segment.p_max for segment in generator.segments)]
        parts = [
            f"{_curve(s.cost, s.valve, start)} up to {_number(s.p_max)} MW"
            + (f" (fuel {s.fuel})" if s.fuel else "")
            for start, s in zip(starts, generator.segments, strict=False)
        ]
        curve = "; ".join(parts[:most_parts] + ["…"] * (len(parts) > most_parts))
    elif generator.points is not None:
        parts = [f"({_number(p)}, {_number(cost)})" for p, cost in generator.points]
        shown = parts[: 4 * most_parts] + ["…"] * (len(parts) > 4 * most_parts)
        curve = f"straight lines through {', '.join(shown)}"
    else:
        curve = _curve(generator.cost, generator.valve, generator.p_min)
    return curve if generator.fuel_price == 1 else f"{_number(generator.fuel_price)} × ({curve})"


def _number(value: float) -> str:
    return exact(value) or "?"


def _curve(cost: Cost | None, valve: Valve | None, start: float) -> str:
    if cost is None:
        return "?"
    terms = [
        f"{'−' if c < 0 else '+'} {_number(-c if c < 0 else c)}{power}"
        for c, power in zip(cost.coefficients, _POWERS, strict=True)
        if c != 0
    ]
    if valve:
        angle = f"{_number(valve.frequency)} ({_number(start)} − P)"
        terms.append(f"+ |{_number(valve.amplitude)} sin({angle})|")
    text = " ".join(terms).removeprefix("+ ") or "0"
    return f"−{text[2:]}" if text.startswith("− ") else text
