"""The step network, and what it is asked. plugins/beat/src/network/step runs the same."""

from pathlib import Path

import numpy as np
import torch
from clip import FEATURES, STEP_RATE, Clip
from sound import Sound, floats
from torch import Tensor, nn
from torch.nn import functional

INPUTS, CELLS = 64, 72
# A position is a place in a bar of four or of three, and a phase of that beat. One more is for no pulse.
PLACES, PHASES = 4 + 3, 12
POSITIONS = PLACES * PHASES + 1
TEMPOS, SLOWEST, TEMPOS_AN_OCTAVE = 31, 50, 14
# Whether a beat sounded is told this many steps later, when its attack has been heard.
BEAT_LATE = 2

State = tuple[Tensor, Tensor]


class Network(nn.Module):  # type: ignore[misc,unused-ignore]
    def __init__(self, sample: Sound) -> None:
        super().__init__()
        self.register_buffer("centre", torch.from_numpy(sample.mean(axis=0)))
        self.register_buffer("spread", torch.from_numpy(sample.std(axis=0)))
        self.first = nn.Linear(FEATURES, INPUTS)
        self.memory = nn.LSTM(INPUTS, CELLS, 2)
        self.last = nn.Linear(CELLS, POSITIONS + TEMPOS + 1)
        # The cells start out with memories from a step to a few bars long.
        with torch.no_grad():
            for bias in (self.memory.bias_ih_l0, self.memory.bias_ih_l1):
                bias[CELLS : 2 * CELLS] = torch.rand(CELLS) * 4.5
                bias[:CELLS] = -0.5 * bias[CELLS : 2 * CELLS]

    def forward(self, features: Tensor, state: State | None = None) -> tuple[Tensor, State]:
        """From steps x clips x features."""
        cells, state = self.memory(self.first((features - self.centre) / self.spread).relu(), state)
        assert state is not None
        return self.last(cells), state

    def write(self, folder: Path) -> None:
        scaled = self.first.weight / self.spread
        layers = [(self.first.bias - scaled @ self.centre, scaled)]
        for from_below, from_itself, bias, more_bias in self.memory.all_weights:
            layers.append((bias + more_bias, torch.cat((from_below, from_itself), dim=1)))
        layers.append((self.last.bias, self.last.weight))
        write_layers(folder, layers, self(trial(FEATURES)[:, None])[0][-1])


def trial(features: int) -> Tensor:
    """Inputs that the tests give beatreel's copy of a network too."""
    return (torch.arange(20 * features) ** 2 % 101 / 200).reshape(20, features)


def write_layers(folder: Path, layers: list[tuple[Tensor, Tensor]], answers: Tensor) -> None:
    """Each layer's biases and then the weights from each of its inputs, and the answers to the trial."""
    numbers = torch.cat([torch.cat((bias, weights.T.flatten())) for bias, weights in layers])
    for name, values in (("weights.bin", numbers), ("trial.bin", answers)):
        (folder / name).write_bytes(values.detach().numpy().astype("<f4").tobytes())


def targets(clip: Clip) -> Sound:
    """For each step: the position, the tempo, whether a beat sounded, and the metre or -1 for no pulse."""
    times = clip.times()
    if len(clip.beats) == 0:
        return floats(np.tile((0, 0, 0, -1), (len(times), 1)))
    gaps = np.diff(clip.beats)
    beats = np.r_[clip.beats[0] - 4 * gaps[0], clip.beats, clip.beats[-1] + 4 * gaps[-1]]
    counts = np.r_[-4, np.arange(len(clip.beats)), len(clip.beats) + 3]
    period = np.interp(times, clip.beats[1:], np.convolve(np.pad(gaps, 1, "edge"), np.ones(3) / 3, "valid"))
    earlier = np.interp(times - BEAT_LATE / STEP_RATE, beats, counts)
    sounded = np.exp(-0.5 * ((earlier - earlier.round()) * period / 0.018) ** 2)
    tempo = np.clip(np.log2(60 / period / SLOWEST) * TEMPOS_AN_OCTAVE, 0, TEMPOS - 1.001)
    return floats(
        np.stack([np.interp(times, beats, counts) * PHASES, tempo, sounded, np.full(len(times), clip.metre)], axis=1)
    )


def surprise(logs: Tensor, at: Tensor, count: Tensor | int, first: Tensor | int = 0) -> Tensor:
    """The cross-entropy at a fractional class, of `count` in a ring from `first`."""
    low = at.floor()
    classes = torch.stack([first + (low + step) % count for step in (0, 1)], dim=-1).long()
    return -(logs.gather(-1, classes) * torch.stack((1 - (at - low), at - low), dim=-1)).sum(-1)


def losses(outputs: Tensor, wanted: Tensor) -> Tensor:
    """The mean loss on the phase, the place, the tempo and the beats that sounded."""
    position, tempo, sounded, metre = wanted.unbind(-1)
    positions, tempos, beat = outputs.split((POSITIONS, TEMPOS, 1), dim=-1)
    odds = positions.softmax(-1) + 1e-9
    phases = odds[..., :-1].unflatten(-1, (PLACES, PHASES)).sum(-2).log()
    logs = odds.log()
    on_phase = surprise(phases, position, PHASES)
    on_position = surprise(logs, position, metre.clamp(min=3) * PHASES, (metre == 3) * 4 * PHASES)
    each = (
        torch.where(metre < 0, -logs[..., -1], on_phase),
        (on_position - on_phase) * (metre > 0),
        surprise(tempos.log_softmax(-1), tempo, TEMPOS) * (metre >= 0),
        functional.binary_cross_entropy_with_logits(beat[..., 0], sounded, reduction="none"),
    )
    return torch.stack([loss.mean() for loss in each])
