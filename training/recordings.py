"""Labels games' recorded music, which has the sound of real studios and no labels.

Most of it was played to a click. So one even grid must fit the whole of a piece, and that corrects the half-trained
network wherever it errs for a while. A piece that no grid fits is left out.
"""

from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
import packages
import torch
from clip import STEP_RATE, Clip, Take
from network import PHASES, PLACES, POSITIONS, Network
from scipy import ndimage
from score import SECONDS
from sound import RATE, Sound, at_speed, decode, floats, master

# The columns of the features that hold how all bands rise in each of a step's frames.
RISES = slice(44, 46)
# How well the network must keep to the grid in a whole piece, and in each clip of it.
LEAST_FIT, LEAST_LOCAL_FIT = 0.33, 0.2
# What it is worth that a piece opens on a beat, and the lead that settles the bar line, in shares of the votes.
OPENING, CLEAR_LEAD = 0.35, 0.2
VERSIONS = 3


class Grid(NamedTuple):
    first: float
    period: float
    # From 0 to 1: how well the network's phase keeps to it.
    fit: float


def positions(network: Network, clip: Clip) -> Sound:
    """Steps x places x phases. The network starts afresh every 20 s, so that one mistake does not last."""
    span, lead = 20 * STEP_RATE, 4 * STEP_RATE
    features = np.pad(floats(clip.features), ((lead, -len(clip.features) % span), (0, 0)), "reflect")
    pieces = np.stack([features[start : start + lead + span] for start in range(0, len(clip.features), span)], axis=1)
    with torch.no_grad():
        odds = network(torch.from_numpy(pieces))[0][lead:, :, :POSITIONS].softmax(-1)[..., :-1]
    return floats(odds.transpose(0, 1).reshape(-1, PLACES, PHASES)[: len(clip.features)])


def even_grid(clip: Clip, odds: Sound) -> tuple[Grid, Sound]:
    """The grid, and how well each stretch of ten seconds keeps to it."""
    turning = odds.sum(1) @ np.exp(2j * np.pi * np.arange(PHASES) / PHASES)
    size = 1 << 20
    slowest, fastest = (int(bpm / 60 / STEP_RATE * size) for bpm in (58, 205))
    hertz = (slowest + np.abs(np.fft.fft(turning, size)[slowest:fastest]).argmax()) * STEP_RATE / size
    lead = turning * np.exp(-2j * np.pi * hertz * clip.times())
    rough = Grid(float(-np.angle(lead.mean()) / (2 * np.pi) % 1 / hertz), float(1 / hertz), float(np.abs(lead.mean())))
    local = ndimage.uniform_filter1d((lead * np.conj(lead.mean()) / rough.fit).real, 10 * STEP_RATE)
    return on_the_onsets(clip, rough), floats(local)


def on_the_onsets(clip: Clip, rough: Grid) -> Grid:
    """Moves each end of the grid by up to 50 ms, to where most rises."""
    rises = floats(clip.features[:, RISES]).ravel()
    numbers = np.arange(int((len(rises) / 100 - rough.first) / rough.period))

    def moved(start: float, end: float) -> Grid:
        return Grid(rough.first + start, rough.period + (end - start) / len(numbers), rough.fit)

    def collected(grid: Grid) -> float:
        return float(np.interp(100 * (grid.first + grid.period * numbers), np.arange(len(rises)), rises).sum())

    shifts = np.arange(-0.05, 0.05, 0.004).tolist()
    return max((moved(start, end) for start in shifts for end in shifts), key=collected)


def bar_line(sound: Sound, clip: Clip, odds: Sound, grid: Grid) -> tuple[int, int]:
    """The number of the first downbeat, and the metre. That is 0 if the votes are not clear."""
    twelfths = np.round((clip.times() - grid.first) / grid.period * PHASES).astype(int)
    votes = {}
    for metre, places in ((4, odds[:, :4]), (3, odds[:, 4:])):
        bar = places.reshape(len(odds), -1)
        for first in range(metre):
            votes[first, metre] = float(bar[np.arange(len(bar)), (twelfths - first * PHASES) % bar.shape[1]].sum())
    opening = (np.argmax(np.abs(sound) > 0.003 * np.abs(sound).max()) / RATE - grid.first) / grid.period
    opens = {(round(opening) % metre, metre) for metre in (3, 4) if abs(opening - round(opening)) < 0.13}
    whole = sum(votes.values())
    *_, second, best = sorted(
        (vote / whole + OPENING * (line in opens) * (line[1] == 4 or vote / whole > 0.2), line)
        for line, vote in votes.items()
    )
    return best[1] if best[0] - second[0] >= CLEAR_LEAD else (0, 0)


def pieces(folder: Path) -> list[Path]:
    """Smaller files are effects. Frets on Fire keeps each song's guitar apart."""
    files = packages.files(folder, packages.RECORDINGS, ".ogg", ".opus")
    return [file for file in files if file.stat().st_size > 500_000 and file.name != "guitar.ogg"]


def read(file: Path) -> Sound:
    sound = decode(file)[: 240 * RATE]
    if file.name == "song.ogg":
        guitar = decode(file.with_name("guitar.ogg"))[: len(sound)]
        return sound[: len(guitar)] + guitar
    return sound


def excerpts(rng: Random, sound: Sound, clip: Clip, odds: Sound, folder: Path) -> Iterator[Take]:
    """Several versions of each part of a piece that keeps to its grid."""
    grid, local = even_grid(clip, odds)
    if grid.fit < LEAST_FIT:
        return
    first, metre = bar_line(sound, clip, odds, grid)
    beats = grid.first + grid.period * np.arange(first - 2 * (metre or 4), len(sound) / RATE / grid.period)
    for version in range(VERSIONS):
        for start in np.arange(version * SECONDS / VERSIONS, len(sound) / RATE - SECONDS, SECONDS).tolist():
            speed = round(rng.uniform(max(0.8, 58 * grid.period / 60), min(1.15, 205 * grid.period / 60)), 2)
            if local[int(start * STEP_RATE) :][: SECONDS * STEP_RATE].mean() > LEAST_LOCAL_FIT:
                part = at_speed(sound[int(start * RATE) :][: SECONDS * RATE], speed)
                downbeat = (np.searchsorted(beats, start) - 1) // (metre or 4) * (metre or 4)
                times = (beats[downbeat:][: int(SECONDS / grid.period) + 6] - start) / speed
                yield Take(master(rng, part, folder) if version else part, times, metre)
