"""Adam, in the axes along which each matrix's gradients vary (Vyas and others, "SOAP", 2024).

A small recurrent network learns several times as much from a step of this as from one of plain Adam.
"""

import torch
from torch import Tensor

MOMENTUM, MEMORY, DECAY = 0.92, 0.98, 0.03
STEPS_BETWEEN_TURNS = 25


def rate(step: int, steps: int) -> float:
    """It rises quickly, holds, and falls through the last two thirds."""
    return 0.004 * min(1, step / 40, 1.5 * (1 - step / steps) + 0.01)


class Soap:
    """The optimiser of one vector or matrix."""

    def __init__(self, weights: Tensor) -> None:
        self.weights, self.steps = weights, 0
        self.mean, self.square = torch.zeros_like(weights), torch.zeros_like(weights)
        sides = weights.shape if weights.dim() == 2 else ()
        self.spreads = [torch.zeros(side, side) for side in sides]
        self.axes = [torch.eye(side) for side in sides]

    def turn(self) -> None:
        for side, spread in enumerate(self.spreads):
            axes = torch.linalg.eigh(spread.double() + 1e-20 * torch.eye(len(spread)))[1].float()
            carried = (axes.T @ self.axes[side]).square()
            self.square = self.square @ carried.T if side else carried @ self.square
            self.axes[side] = axes

    def into_axes(self, values: Tensor) -> Tensor:
        return self.axes[0].T @ values @ self.axes[1] if self.axes else values

    def step(self, rate: float) -> None:
        slope, self.steps = self.weights.grad, self.steps + 1
        assert slope is not None
        self.mean.lerp_(slope, 1 - MOMENTUM)
        self.square.lerp_(self.into_axes(slope).square(), 1 - MEMORY)
        change = self.into_axes(self.mean) / ((self.square / (1 - MEMORY**self.steps)).sqrt() + 1e-8)
        if self.axes:
            change = self.axes[0] @ change @ self.axes[1].T + DECAY * self.weights.data
            self.spreads[0].lerp_(slope @ slope.T, 1 - MEMORY)
            self.spreads[1].lerp_(slope.T @ slope, 1 - MEMORY)
            if self.steps % STEPS_BETWEEN_TURNS == 1:
                self.turn()
        self.weights.data -= rate * change
        self.weights.grad = None
