"""Makes labelled music, and trains the beat tracker's two networks on it. `make train-beats` runs it.

usage: train.py FEATURES_PROGRAM WORK_FOLDER WEIGHTS_FOLDER

What is already in the work folder is not made again, so a run that was cut off goes on from its last stage.
"""

import multiprocessing
import os
import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from random import Random
from typing import TypeVar

import bars
import clip
import corpus
import lessons
import numpy as np
import packages
import recordings
import sound
import torch
from network import Network

SEED = 1
TAKES = 4500
FIRST_STEPS, LATER_STEPS, BAR_STEPS = 2000, 11_000, 5000
# The share of each network's lessons that are on recordings.
RECORDED, RECORDED_BARS = 0.35, 0.25
# So many takes, and every so many-th run of four pieces, are never trained on. A piece's variants have names alike.
UNSEEN_TAKES, UNSEEN_PIECES = 200, 8

T = TypeVar("T")
U = TypeVar("U")


def each(work: Callable[[T], U], items: Iterable[T]) -> list[U]:
    with multiprocessing.Pool(len(os.sched_getaffinity(0))) as pool:
        return pool.map(work, items, chunksize=1)


def make_take(work: Path, index: int) -> Path:
    file = work / "made" / f"{index}.npz"
    if not file.exists():
        clip.save_take(file, corpus.make(SEED, index, work / "packages"))
    return file


def label_piece(program: Path, work: Path, network: Network, numbered: tuple[int, Path]) -> list[Path]:
    number, piece = numbered
    listed = work / "recorded" / f"{number}.txt"
    if not listed.exists():
        names, whole = [], recordings.read(piece)
        if len(whole) > 30 * sound.RATE:
            heard = clip.Clip(clip.features(program, whole), np.zeros(0), 0)
            odds = recordings.positions(network, heard)
            for index, take in enumerate(
                recordings.excerpts(Random(f"{SEED} {number}"), whole, heard, odds, work / "packages")
            ):
                names.append(f"{number}-{index}.npz")
                clip.save_take(listed.with_name(names[-1]), take)
        listed.parent.mkdir(exist_ok=True)
        listed.write_text("\n".join(names))
    return [listed.with_name(name) for name in listed.read_text().split()]


def stage(network: torch.nn.Module, file: Path, teach: Callable[[], None]) -> None:
    if not file.exists():
        teach()
        torch.save(network.state_dict(), file)
    network.load_state_dict(torch.load(file))


def train_bars(program: Path, work: Path, groups: list[list[Path]]) -> bars.BarNetwork:
    """From the takes and the recordings to train on, and then those of each that are unseen."""
    chains = [[chain for chain in each(partial(bars.chain_of, program), takes) if chain] for takes in groups]
    torch.manual_seed(SEED)
    network, shares = bars.BarNetwork(), [1 - RECORDED_BARS, RECORDED_BARS]
    stage(network, work / "bars.pt", lambda: bars.teach(network, Random(SEED), chains[:2], shares, BAR_STEPS))
    for name, unseen in zip(("takes", "recordings"), chains[2:], strict=True):
        print(
            f"bars right in {bars.share_right(network.eval(), unseen):.1%} of {len(unseen)} unseen {name}", flush=True
        )
    return network


def main(program: Path, work: Path, weights: Path) -> None:
    # More threads hardly speed so small a network, and would change its sums.
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(SEED)
    packages.fetch(work / "packages")
    sound.voices(work / "packages")
    hear = partial(each, partial(clip.clip_of, program))

    takes = each(partial(make_take, work), range(TAKES))
    made, unseen = hear(takes[UNSEEN_TAKES:]), {"takes": hear(takes[:UNSEEN_TAKES])}
    network = Network(sound.floats(np.vstack([take.features for take in made[:200]])))
    stage(
        network,
        work / "first.pt",
        lambda: lessons.teach(network, Random(SEED), lambda rng: rng.choice(made), FIRST_STEPS, unseen),
    )

    pieces = each(partial(label_piece, program, work, network), enumerate(recordings.pieces(work / "packages")))
    kept, aside = (
        [
            take
            for number, piece in enumerate(pieces)
            for take in piece
            if (number // 4 % UNSEEN_PIECES == 0) == is_unseen
        ]
        for is_unseen in (False, True)
    )
    print(
        f"{sum(map(bool, pieces))} of {len(pieces)} pieces keep to a grid, and give {len(kept) + len(aside)} takes",
        flush=True,
    )
    recorded, unseen["recordings"] = hear(kept), hear(aside)

    def draw(rng: Random) -> clip.Clip:
        return rng.choice(recorded if rng.random() < RECORDED else made)

    stage(network, work / "later.pt", lambda: lessons.teach(network, Random(SEED + 1), draw, LATER_STEPS, unseen))
    network.write(weights / "step")
    train_bars(program, work, [takes[UNSEEN_TAKES:], kept, takes[:UNSEEN_TAKES], aside]).write(weights / "bar")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
