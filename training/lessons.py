"""Trains on endless streams of clips, so that the network learns to let go of one song for the next."""

from collections.abc import Callable, Iterator
from random import Random

import numpy as np
import torch
from clip import FEATURES, STEP_RATE, Clip
from network import CELLS, Network, losses, targets
from optimiser import Soap, rate
from sound import Sound, floats, noise

STREAMS, STEPS = 24, 256
LOSS_WEIGHTS = torch.tensor((1.0, 1.5, 0.4, 4.0))
BANDS = 44

Draw = Callable[[Random], Clip]


def excerpt(rng: Random, clip: Clip) -> Sound:
    """Features beside targets, as if heard through other filters."""
    length = min(len(clip.features), int(rng.uniform(12, 40) * STEP_RATE))
    # A clip opens on a downbeat, which must not become a cue.
    start = rng.randint(0, len(clip.features) - length) + rng.randrange(3 * STEP_RATE) * (rng.random() < 0.85)
    features = floats(clip.features[start : start + length]) * np.exp(0.15 * noise(rng, FEATURES) + rng.gauss(0, 0.12))
    features[:, :BANDS] = features[:, np.clip(np.arange(BANDS) + rng.choice((-1, 0, 0, 1)), 0, BANDS - 1)]
    return floats(np.hstack((features, targets(clip)[start : start + length])))


def stream(rng: Random, draw: Draw) -> Iterator[tuple[Sound, bool]]:
    """Pieces of equal length, and whether to forget all before each."""
    while True:
        rows = np.vstack([excerpt(rng, draw(rng)) for _ in range(rng.choice((1, 1, 2, 8)))])
        for start in range(0, len(rows) - STEPS + 1, STEPS):
            yield rows[start : start + STEPS], start == 0


def judge(network: Network, clips: list[Clip]) -> str:
    with torch.no_grad():
        each = [
            losses(network(torch.from_numpy(floats(clip.features))[:, None])[0][:, 0], torch.from_numpy(targets(clip)))
            for clip in clips
        ]
    return "phase {:.3f}, place {:.3f}, tempo {:.3f}, beat {:.4f}".format(*torch.stack(each).mean(0))


def teach(network: Network, rng: Random, draw: Draw, steps: int, unseen: dict[str, list[Clip]]) -> None:
    """Prints the losses on `unseen` as it goes."""
    optimisers = [Soap(weights) for weights in network.parameters()]
    streams = [stream(rng, draw) for _ in range(STREAMS)]
    state = (torch.zeros(2, STREAMS, CELLS),) * 2
    for step in range(1, steps + 1):
        pieces, fresh = zip(*map(next, streams), strict=True)
        rows, kept = torch.from_numpy(np.stack(pieces, axis=1)), ~torch.tensor(fresh)[:, None]
        outputs, state = network(rows[..., :FEATURES], (state[0].detach() * kept, state[1].detach() * kept))
        (losses(outputs, rows[..., FEATURES:]) @ LOSS_WEIGHTS).backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 2.0)
        for optimiser in optimisers:
            optimiser.step(rate(step, steps))
        if step % 1000 == 0 or step == steps:
            for name, clips in unseen.items():
                print(f"step {step} of {steps}, unseen {name}: {judge(network, clips)}", flush=True)
