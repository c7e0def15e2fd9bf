"""A crude voice. Sound fonts have none that slides, wavers and has consonants, as a singer's does."""

from random import Random

import numpy as np
from scipy import signal
from score import Note
from sound import RATE, Sound, bell, floats, noise

# The first three resonances of some vowels, in hertz.
VOWELS = (
    (750, 1200, 2600),
    (500, 1850, 2600),
    (300, 2250, 3000),
    (480, 850, 2600),
    (330, 800, 2400),
    (550, 1400, 2500),
)


def sing(rng: Random, notes: list[Note], samples: int) -> Sound:
    """The notes are timed in seconds."""
    out = np.zeros(samples + 4 * RATE, np.float32)
    throat, vibrato, breath, looseness = (
        rng.uniform(0.9, 1.2),
        rng.uniform(0.1, 0.7),
        rng.uniform(0.02, 0.3),
        rng.uniform(0.005, 0.035),
    )
    hiss, before = noise(rng, 4 * RATE), 0
    for note in sorted(notes):
        start, length = int((note.start + rng.gauss(0, looseness)) * RATE), int(min(max(note.length, 0.08), 3) * RATE)
        if not RATE // 10 <= start < samples:
            continue
        time = np.arange(length, dtype=np.float32) / RATE
        slide = max(-4, min(4, (before or note.pitch) - note.pitch)) + rng.gauss(-0.5, 0.7)
        pitch = (
            note.pitch + rng.gauss(0, 0.15) + slide * np.exp(-time / rng.uniform(0.02, 0.08)) + rng.gauss(0, 0.5) * time
        )
        pitch += vibrato * np.minimum(time / 0.4, 1) * np.sin(2 * np.pi * rng.uniform(4.8, 6.5) * time)
        cords = np.cumsum(440 * np.exp2((pitch - 69) / 12) / RATE) % 1 - 0.5
        mouth = [bell(throat * hertz, 17, 4) for hertz in rng.choice(VOWELS)]
        vowel = signal.sosfilt([*mouth, [1, 1, 0, 1, -0.5, 0]], cords + 0.3 * breath * hiss[:length])
        vowel *= (
            np.minimum(time / rng.uniform(0.01, 0.07), 1)
            * np.minimum(time[::-1] / 0.04, 1)
            * np.exp(-time * rng.uniform(-0.2, 1.5))
        )
        out[start : start + length] += floats(vowel / (vowel.std() + 1e-9) * note.velocity / 100)
        if rng.random() < 0.5:
            size = rng.randint(RATE // 60, RATE // 11)
            consonant = signal.sosfilt([bell(rng.uniform(2500, 8000), 20, 1)], hiss[size : 2 * size]) * np.hanning(size)
            out[start - size : start] += floats(consonant / consonant.std() * rng.uniform(0.1, 0.5))
        before = note.pitch
    return out[:samples]
