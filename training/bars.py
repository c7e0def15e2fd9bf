"""The bar network and its training. plugins/beat/src/network/bar runs the same."""

from pathlib import Path
from random import Random
from typing import NamedTuple

import clip
import numpy as np
import torch
from network import PLACES, trial, write_layers
from optimiser import Soap, rate
from sound import RATE, Sound, floats
from torch import Tensor, nn
from torch.nn import functional

# Where the features hold the usual pitch classes, the hits and levels, and the likeness to earlier beats.
KEY, TEXTURE, LIKENESS, FEATURES = 72, 108, 174, 198
NOTE_UNITS, CHORD_UNITS, UNITS = 20, 36, 64
REACHES = (1, 1, 2, 4)
EXCERPTS, BEATS = 32, 40
DROPOUT = 0.2
IGNORED = -100


class Chain(NamedTuple):
    features: Sound
    places: list[int]


def chain_of(program: Path, take: Path) -> Chain | None:
    """Nothing, if its bars are not known. It is kept beside the take's folder."""
    kept = take.parent.with_name(f"{take.parent.name}-bars") / take.name
    if not kept.exists():
        sound, times, metre = clip.load_take(take)
        counts = np.flatnonzero((times > 0.02) & (times < len(sound) / RATE - 0.1))
        if metre == 0 or len(counts) < 16:
            return None
        clip.save(
            kept,
            features=clip.features(program, sound, *times[counts].tolist()),
            places=counts % metre + 4 * (metre == 3),
        )
    with np.load(kept) as stored:
        return Chain(floats(stored["features"]), stored["places"].tolist())


class BarNetwork(nn.Module):  # type: ignore[misc,unused-ignore]
    def __init__(self) -> None:
        super().__init__()
        self.note = nn.Linear(8 * 3 + 8, NOTE_UNITS)
        self.chord = nn.Linear(3 * NOTE_UNITS, CHORD_UNITS)
        self.first = nn.Linear(CHORD_UNITS + FEATURES - TEXTURE, UNITS)
        self.middle = nn.ModuleList(nn.Linear(3 * UNITS, UNITS) for _ in REACHES)
        self.last = nn.Linear(UNITS, PLACES)

    def harmony(self, features: Tensor) -> Tensor:
        halves = features[..., :KEY].unflatten(-1, (6, 12)).transpose(-1, -2)
        beats, padded = halves.shape[1], functional.pad(halves, (0, 0, 0, 0, 2, 1))
        key = features[..., KEY:TEXTURE].unflatten(-1, (3, 12)).transpose(-1, -2)
        usual = (key, key.roll(-7, 2), key[..., 1:2].roll(-3, 2), key[..., 1:2].roll(-4, 2))
        notes = self.note(torch.cat([*(padded[:, start : start + beats] for start in range(4)), *usual], -1)).relu()
        chords = self.chord(torch.cat((notes, notes.roll(-7, 2), notes.roll(-3, 2) + notes.roll(-4, 2)), -1)).relu()
        return torch.sum(chords, 2) / 4

    def forward(self, features: Tensor) -> Tensor:
        """From excerpts x beats x features."""
        inputs = torch.cat((self.harmony(features), features[..., TEXTURE:]), -1)
        units, beats = self.first(functional.dropout(inputs, DROPOUT, self.training)).relu(), features.shape[1]
        for layer, reach in zip(self.middle, REACHES, strict=True):
            padded = functional.pad(functional.dropout(units, DROPOUT, self.training), (0, 0, reach, reach))
            units = (
                units
                + layer(torch.cat([padded[:, start : start + beats] for start in (0, reach, 2 * reach)], -1)).relu()
            )
        return torch.as_tensor(self.last(units))

    def write(self, folder: Path) -> None:
        layers = [layer for layer in self.modules() if isinstance(layer, nn.Linear)]
        write_layers(folder, [(layer.bias, layer.weight) for layer in layers], self.eval()(trial(FEATURES)[None]))


def lesson(rng: Random, chains: list[Chain]) -> tuple[Tensor, Tensor]:
    """Excerpts, each muddied with another that is out of step with it, as a singer or a soloist may be."""
    features, places = torch.zeros(EXCERPTS, BEATS, FEATURES), torch.full((EXCERPTS, BEATS), IGNORED)
    for index, chain in enumerate(chains):
        start = rng.randrange(max(4, len(chain.places) - BEATS + 8))
        wanted = chain.places[start : start + BEATS]
        features[index, : len(wanted)] = torch.from_numpy(chain.features[start : start + BEATS])
        places[index, : len(wanted)] = torch.tensor(wanted)
    share = 0.8 * torch.rand(EXCERPTS, 1, 1) ** 1.5
    features = (features + share * features.roll(1, 0).roll(rng.randrange(BEATS), 1)) / (1 + share**2).sqrt()
    registers = torch.randn(EXCERPTS, 1, 3).repeat_interleave(12, -1).repeat(1, 1, 3)
    features[..., :TEXTURE] *= (0.3 * registers).exp()
    # Without the drums, the harmony must do.
    features[..., TEXTURE:LIKENESS] *= (0.25 * torch.randn(EXCERPTS, 1, LIKENESS - TEXTURE)).exp() * (
        torch.rand(EXCERPTS, 1, 1) > 0.15
    )
    return features, places


def share_right(network: BarNetwork, chains: list[Chain]) -> float:
    """Of the chains, those whose votes add up to the right count."""

    def is_right(chain: Chain) -> bool:
        with torch.no_grad():
            votes = (network(torch.from_numpy(chain.features)[None])[0].softmax(-1) + 0.01).log().numpy()
        beats = np.arange(len(votes))
        sums = [
            votes[beats, (beats + first) % metre + 4 * (metre == 3)].sum() for metre in (4, 3) for first in range(metre)
        ]
        return int(np.argmax(sums)) == chain.places[0]

    return sum(map(is_right, chains)) / len(chains)


def teach(network: BarNetwork, rng: Random, sources: list[list[Chain]], shares: list[float], steps: int) -> None:
    optimisers = [Soap(weights) for weights in network.train().parameters()]
    for step in range(1, steps + 1):
        features, places = lesson(rng, [rng.choice(source) for source in rng.choices(sources, shares, k=EXCERPTS)])
        functional.cross_entropy(network(features).flatten(0, 1), places.flatten(), ignore_index=IGNORED).backward()
        for optimiser in optimisers:
            optimiser.step(rate(step, steps))
    network.eval()
