"""Random chord progressions, and tunes over them."""

from random import Random
from typing import NamedTuple

from score import SINGER, Note, Part, pick

SHAPES = {
    "": (0, 4, 7),
    "m": (0, 3, 7),
    "7": (0, 4, 7, 10),
    "m7": (0, 3, 7, 10),
    "M7": (0, 4, 7, 11),
    "m7b5": (0, 3, 6, 10),
}
# How often each step of the key is used, and with which chord.
KEYS = {
    "major": {
        (0, ""): 3,
        (5, ""): 3,
        (7, ""): 2,
        (7, "7"): 1,
        (9, "m"): 2,
        (2, "m"): 1.3,
        (4, "m"): 0.7,
        (10, ""): 0.6,
    },
    "minor": {
        (0, "m"): 3,
        (5, "m"): 1.5,
        (8, ""): 2,
        (10, ""): 2,
        (3, ""): 1.3,
        (7, "7"): 1,
        (7, "m"): 0.7,
        (1, ""): 0.3,
    },
    "jazz": {
        (0, "M7"): 2,
        (2, "m7"): 2,
        (7, "7"): 2,
        (9, "7"): 1,
        (4, "m7"): 1,
        (5, "M7"): 1,
        (11, "m7b5"): 0.4,
        (10, "7"): 0.4,
    },
}
TWELVE_BARS = (0, 0, 0, 0, 5, 5, 0, 0, 7, 5, 0, 7)
LEADS = (0, 11, 22, 24, 26, 27, 29, 30, 40, 48, 56, 57, 61, 64, 65, 66, 68, 71, 73, 80, 81)


class Chord(NamedTuple):
    root: int
    shape: str

    def classes(self) -> list[int]:
        return [(self.root + step) % 12 for step in SHAPES[self.shape]]

    def name(self) -> str:
        return "C Db D Eb E F Gb G Ab A Bb B".split()[self.root] + self.shape


def progression(rng: Random, bars: int, metre: int, kind: str = "") -> list[Chord]:
    """A chord for each beat. `kind` is one of `KEYS`, `blues`, `vamp`, or empty for any."""
    kind = kind or pick(rng, {"major": 5, "minor": 4, "jazz": 1, "blues": 0.5, "vamp": 0.6})
    key = rng.randrange(12)
    if kind == "blues":
        first = rng.randrange(12)
        return [Chord((key + TWELVE_BARS[(first + beat // metre) % 12]) % 12, "7") for beat in range(bars * metre)]
    if kind == "vamp":
        return [Chord(key, rng.choice(("m", "m7", "7")))] * (bars * metre)
    odds = {Chord((key + step) % 12, shape): float(share) for (step, shape), share in KEYS[kind].items()}
    half = 2 if metre == 4 else 3
    pace = pick(
        rng,
        {
            (metre,): 5,
            (2 * metre,): 1.2,
            (half,): 1,
            (metre, metre, half): 2,
            (metre, 2 * metre, half): 2,
            (1, half, metre): 0.4,
        },
    )
    chords: list[Chord] = []
    while len(chords) < bars * metre:
        span = rng.choice((2, 4, 4, 4, 8)) * metre
        loop: list[Chord] = []
        chord = next(iter(odds)) if rng.random() < 0.7 else pick(rng, odds)
        while len(loop) < span:
            into_bar = len(loop) % metre
            loop += [chord] * (min(rng.choice(pace), metre - into_bar) if into_bar else rng.choice(pace))
            chord = pick(rng, {other: share for other, share in odds.items() if other != chord})
        chords += loop[:span] * rng.choice((1, 2, 2, 4))
    return chords[: bars * metre]


def rhythm(rng: Random, beats: int, metre: int, steps: int, busy: float, syncopation: float) -> list[float]:
    """Starts that favour the strong parts of the bar, of which a share comes early."""
    starts = set()
    for step in range(beats * steps):
        beat, within = divmod(step, steps)
        weight = (
            (1.0 if beat % metre == 0 else 0.8 if beat % 2 == 0 else 0.7)
            if within == 0
            else 0.55
            if 2 * within == steps
            else 0.3
        )
        if rng.random() < weight ** (1 / busy):
            early = within == 0 and rng.random() < syncopation
            starts.add((step - early * rng.choice((1, max(1, steps // 2)))) / steps)
    return sorted(starts)


def tune(rng: Random, chords: list[Chord], metre: int, bpm: float, sung: bool, syncopation: float) -> Part:
    """Phrases with rests between them, which often come back with other notes."""
    scale = sorted({note for chord in chords for note in chord.classes()})
    centre = rng.randint(50, 70) if sung else rng.randint(58, 80)
    steps = 4 if bpm < 125 and rng.random() < 0.5 else 2
    busy, span = rng.uniform(0.5, 2.0), rng.choice((2, 2, 4)) * metre
    part, pitch = Part(SINGER if sung else rng.choice(LEADS)), centre
    starts: list[float] = []
    for first in range(0, len(chords), span):
        if not starts or rng.random() < 0.45:
            opening, rest = rng.choice((-1, -0.5, 0, 0, 0.5, 1)), rng.uniform(1, 0.45 * span)
            drawn = (start - metre for start in rhythm(rng, span + metre, metre, steps, busy, syncopation))
            starts = [start for start in drawn if opening <= start < span - rest]
        if not starts or rng.random() < 0.12:
            continue
        for start, end in zip(starts, [*starts[1:], starts[-1] + rng.uniform(0.5, 2)], strict=True):
            chord = chords[min(max(int(first + start + 0.5), 0), len(chords) - 1)]
            allowed = chord.classes() if end - start >= 1 or rng.random() < 0.4 else scale
            aim = pitch + rng.gauss(0.25 * (centre - pitch), 2.5)
            pitch = min((abs(note - aim), note) for note in range(36, 96) if note % 12 in allowed)[1]
            part.notes.append(Note(first + start, (end - start) * rng.uniform(0.75, 1), pitch, rng.randint(70, 110)))
    return part
