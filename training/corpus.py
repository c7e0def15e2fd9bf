"""Makes the labelled clips. Each comes from its own seed, so any number of processes gives the same."""

from functools import cache
from pathlib import Path
from random import Random

import band
import games
import grooves
import loops
import numpy as np
from clip import Take
from score import SECONDS, Score, pick
from sound import RATE, Sound, between, equalise, gain, master, noise, speech
from synth import Synth

synth = cache(Synth)


def compose(rng: Random, packages: Path) -> Score:
    while True:
        source = pick(rng, {"grooves": 4, "loops": 4, "games": 2.5})
        score = (
            grooves.compose(rng, packages)
            if source == "grooves"
            else loops.compose(rng)
            if source == "loops"
            else games.compose(rng, packages)
        )
        if score and score.bars >= 4 and sum(len(part.notes) for part in score.parts) > 8 * score.bars:
            return score


def metronome(rng: Random) -> tuple[Sound, band.Times, int]:
    """Clicks, of which the first of the bar differs. Without such an accent, the metre is 0."""
    times, metre = np.arange(band.LEAD_IN, SECONDS, 60 / rng.uniform(56, 210)), rng.choice((0, 0, 3, 4))
    time, decay = np.arange(RATE // 5) / RATE, rng.uniform(0.003, 0.04)
    plain, accent = (
        (np.sin(2 * np.pi * 60 * 50 ** rng.random() * time) + rng.choice((0, 1)) * noise(rng, len(time)))
        * np.exp(-time / decay)
        for _ in range(2)
    )
    sound = np.zeros(int(times[-1] * RATE) + len(time), np.float32)
    for count, at in enumerate(times):
        sound[int(at * RATE) :][: len(time)] += 1.5 * accent if metre and count % metre == 0 else plain
    return sound, times, metre


def without_pulse(rng: Random, packages: Path) -> Sound:
    """Talk, or noise with knocks in it."""
    samples = SECONDS * RATE // 2
    if rng.random() < 0.7:
        return speech(rng, packages, samples)
    sound = equalise(rng, noise(rng, samples), 12) * gain(rng.uniform(-40, 0))
    for _ in range(rng.randrange(50)):
        knock = between(noise(rng, 3000), 50, rng.uniform(200, 9000)) * np.exp(-np.arange(3000) / rng.uniform(50, 800))
        sound[rng.randrange(samples - 3000) :][:3000] += knock * rng.uniform(0.3, 3)
    return sound


def make(seed: int, index: int, packages: Path) -> Take:
    rng = Random(f"{seed} {index}")
    kind = pick(rng, {"music": 94, "metronome": 2, "other": 4})
    if kind == "metronome":
        sound, times, metre = metronome(rng)
        return Take(master(rng, sound, packages) if rng.random() < 0.4 else sound, times, metre)
    if kind == "other":
        return Take(master(rng, without_pulse(rng, packages), packages), np.zeros(0), 0)
    score = compose(rng, packages)
    sound, times = band.play(rng, score, synth(packages))
    if rng.random() < 0.1:
        # A break, through which the count goes on.
        first = rng.randrange(len(times) // 3, len(times) - 2)
        last = min(first + rng.choice((2, 4, 4, 8)), len(times) - 1)
        sound[int((times[first] - 0.03) * RATE) : int((times[last] - 0.01) * RATE)] = 0
    return Take(master(rng, sound, packages), times, score.metre)
