"""Performs a score as people or a sequencer would, and mixes it."""

from random import Random

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from score import DRUMS, SINGER, Note, Part, Score
from singer import sing
from sound import RATE, Sound, between, equalise, gain, levelled, noise, reverberate
from synth import Synth

Times = NDArray[np.float64]
LEAD_IN = 0.2
# Usual levels in the mix, in decibels. The bass and the kick get little of the room.
VOICE, BASS, KICK, OTHERS, SNARE, CYMBALS = 2, 0, -2, -3, -5, -10


def beat_times(rng: Random, score: Score, looseness: float) -> Times:
    """A tempo that wanders slowly, and from beat to beat. Free playing also slows at the ends of phrases."""
    beats = score.bars * score.metre + 1
    slow = ndimage.gaussian_filter1d(noise(rng, beats), rng.uniform(2, 10))
    stretch = 0.015 * looseness * (slow / slow.std() + 0.5 * noise(rng, beats))
    if looseness > 2:
        phrase = np.arange(beats) % (4 * score.metre) / (4 * score.metre)
        stretch += rng.uniform(0, 0.2) * phrase**6
    return np.asarray(LEAD_IN + np.cumsum(np.r_[0, 60 / score.bpm * np.exp(stretch)]), dtype=np.float64)


def perform(rng: Random, part: Part, score: Score, times: Times, looseness: float) -> Part:
    """The part with its notes timed in seconds."""
    late, pair = score.swing
    positions = np.array([(note.start, note.start + note.length) for note in part.notes]) / pair
    swung = pair * (positions // 1 + np.interp(positions % 1, (0, 0.5, 1), (0, late, 1)))
    spread = 0.005 * min(looseness, 3) * (0.7 if part.program == DRUMS else 1.5)
    lag, touch = rng.gauss(0, spread / 2), rng.uniform(0, 6 + 4 * min(looseness, 3))
    notes = []
    for note, (start, end) in zip(part.notes, np.interp(swung, np.arange(len(times)), times).tolist(), strict=True):
        velocity = max(20, min(127, round(rng.gauss(note.velocity, touch))))
        notes.append(
            Note(start + lag + rng.gauss(0, spread), max(end - start, 0.03), max(0, min(127, note.pitch)), velocity)
        )
    return Part(part.program, notes)


def microphones(part: Part) -> list[tuple[Part, float]]:
    """What is recorded apart, and its usual level in decibels."""
    if part.program != DRUMS:
        return [(part, VOICE if part.program == SINGER else BASS if 32 <= part.program < 40 else OTHERS)]
    kick = [note._replace(pitch=36) for note in part.notes if note.pitch in (35, 36)]
    snare = [note for note in part.notes if 37 <= note.pitch <= 40]
    rest = [note for note in part.notes if not 35 <= note.pitch <= 40]
    return [(Part(DRUMS, notes), level) for notes, level in ((kick, KICK), (snare, SNARE), (rest, CYMBALS)) if notes]


def arrange(rng: Random, score: Score) -> list[Part]:
    """Lets some players sit out for a while, and gives some another instrument of the same family."""
    parts = []
    for part in rng.sample(score.parts, len(score.parts)):
        rest = rng.randrange(score.bars) * score.metre if rng.random() < 0.15 else -100
        until = rest + rng.choice((1, 2, 4, 8)) * score.metre
        notes = [note for note in part.notes if not rest - 0.1 <= note.start < until - 0.1]
        swaps = 0 <= part.program < 96 and rng.random() < 0.25
        if notes:
            parts.append(Part(part.program // 8 * 8 + rng.randrange(7) if swaps else part.program, notes))
    return sorted(parts, key=lambda part: part.program != DRUMS)[:7]


def play(rng: Random, score: Score, synth: Synth) -> tuple[Sound, Times]:
    """The mix, and the times of its beats."""
    has_drums = any(part.program == DRUMS for part in score.parts)
    looseness = rng.choice((0, rng.uniform(0.3, 1), rng.uniform(0.5, 1.8))) if has_drums else rng.uniform(0.5, 4)
    times = beat_times(rng, score, looseness)
    samples, tuning, kit = int(times[-2] * RATE), rng.gauss(0, 0.15), rng.triangular(-14, 6, 0)
    dry, wet = np.zeros((2, samples), np.float32)
    for written in arrange(rng, score):
        for part, level in microphones(perform(rng, written, score, times, looseness)):
            if part.program == SINGER:
                stem = sing(rng, part.notes, samples)
            else:
                stem = synth.play(rng, part, rng.uniform(-3, 3) if part.program == DRUMS else tuning, samples)
            if part.program in (29, 30) and rng.random() < 0.6:
                stem = between(np.tanh(levelled(stem) * rng.uniform(2, 15)), 90, rng.uniform(3500, 6500))
            stem = levelled(equalise(rng, stem, 5)) * gain(rng.gauss(level + kit * (part.program == DRUMS), 3.5))
            dry += stem
            wet += stem * (0.15 if level in (BASS, KICK) else rng.random())
    room = reverberate(
        rng, wet, rng.uniform(0.3, 1.8 if has_drums else 2.6), rng.uniform(0.1, 1.0 if has_drums else 1.6)
    )
    return dry + room - wet, times[:-1]
