"""The loss coefficients as arrays in MW."""

import struct
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sadispatch_gui.model.system import Losses, Matrix, System

Floats = NDArray[np.float64]


class LossFormula(NamedTuple):
    b: Floats | None  # symmetric, which leaves PᵀBP as it is
    b0: Floats
    b00: float

    def loss_mw(self, p: Floats) -> float:
        quadratic = 0.0 if self.b is None else p @ self.b @ p
        return float(quadratic + self.b0 @ p + self.b00)

    def incremental_loss(self, p: Floats) -> Floats:
        return self.b0 if self.b is None else self.b0 + 2 * (self.b @ p)


def dense(matrix: Matrix) -> Floats:
    """A square matrix as an array, three times faster than `np.array` on nested tuples."""
    size = len(matrix)
    pack = struct.Struct(f"{size}d").pack
    return np.frombuffer(b"".join([pack(*row) for row in matrix])).reshape(size, size)


def active_losses(system: System) -> Losses | None:
    return system.losses if system.losses and system.losses.enabled else None


def loss_formula(system: System) -> LossFormula:
    losses = active_losses(system) or Losses()
    base = losses.base_mva or 1.0
    b = None
    if losses.b and (given := dense(losses.b)).any():
        b = (given + given.T) / (2 * base)
    b0 = np.array(losses.b0, float) if losses.b0 else np.zeros(len(system.generators))
    return LossFormula(b, b0, (losses.b00 or 0.0) * base)
