"""Mono sound at the rate at which beatreel listens, and what a studio and a room do to it."""

import subprocess
from functools import cache
from pathlib import Path
from random import Random

import numpy as np
import packages
from numpy.typing import NDArray
from scipy import signal

RATE = 22_050
Sound = NDArray[np.float32]


def floats(values: object) -> Sound:
    return np.asarray(values, dtype=np.float32)


def noise(rng: Random, samples: int) -> Sound:
    return np.random.default_rng(rng.getrandbits(32)).standard_normal(samples, dtype=np.float32)


def gain(decibels: float) -> float:
    return float(10 ** (decibels / 20))


def decode(file: Path) -> Sound:
    """Empty, for the few files that ffmpeg cannot read."""
    command = ["ffmpeg", "-v", "error", "-i", str(file), "-ac", "1", "-ar", str(RATE), "-f", "f32le", "-"]
    return np.frombuffer(subprocess.run(command, capture_output=True, check=False).stdout, np.float32)


def blocks(sound: Sound, size: int) -> Sound:
    """The power in each block."""
    return floats(np.square(sound[: len(sound) // size * size]).reshape(-1, size).mean(axis=1))


def levelled(sound: Sound) -> Sound:
    """With its louder stretches at a level of one. A sound that is mostly silent is held down by its peak."""
    return sound / np.float32(
        np.sqrt(np.quantile(blocks(sound, RATE // 2), 0.85) + 0.02 * np.square(sound).max() / 100 + 1e-12)
    )


def bell(hertz: float, decibels: float, quality: float) -> list[float]:
    """A peaking filter, as a second-order section."""
    height, angle = gain(decibels / 2), 2 * np.pi * hertz / RATE
    width = np.sin(angle) / (2 * quality)
    section = [
        1 + width * height,
        -2 * np.cos(angle),
        1 - width * height,
        1 + width / height,
        -2 * np.cos(angle),
        1 - width / height,
    ]
    return [float(term / section[3]) for term in section]


def equalise(rng: Random, sound: Sound, decibels: float) -> Sound:
    bells = [bell(low * 10 ** rng.random(), rng.gauss(0, decibels), rng.uniform(0.4, 1.2)) for low in (60, 800)]
    # The offset keeps the filter's tail from dying into denormal numbers, which are slow.
    return floats(signal.sosfilt(floats(bells), sound + np.float32(1e-9)))


def between(sound: Sound, low: float, high: float) -> Sound:
    wobble = np.resize(floats([1e-9, -1e-9, 0]), len(sound))
    return floats(signal.sosfilt(signal.butter(2, (low, high), "bandpass", fs=RATE, output="sos"), sound + wobble))


def reverberate(rng: Random, sound: Sound, seconds: float, wet: float) -> Sound:
    time = np.arange(int(seconds * RATE)) / RATE
    tail = (
        between(noise(rng, len(time)), 120, rng.uniform(2000, 9000))
        * np.exp(-6.9 * time / seconds)
        * (time > rng.uniform(0.005, 0.04))
    )
    tail *= wet / np.linalg.norm(tail)
    tail[0] = 1
    return floats(signal.oaconvolve(sound, floats(tail))[: len(sound)])


def compress(sound: Sound, strength: float) -> Sound:
    size = 128
    envelope = signal.lfilter([0.08], [1, -0.92], blocks(sound, size))
    gains = np.repeat(floats(np.maximum(envelope, 0.25) ** (-strength / 2)), size)
    return sound * np.pad(gains, (0, len(sound) - len(gains)), mode="edge")


@cache
def voices(folder: Path) -> Sound:
    """Half an hour of actors' lines."""
    lines = packages.files(folder, packages.SPEECH, ".ogg")
    kept = folder / "speech.npy"
    if not kept.exists():
        spoken = (decode(file) for file in Random(0).sample(lines, 500))
        np.save(kept, np.concatenate([levelled(line) for line in spoken if len(line) > RATE]))
    return floats(np.load(kept, mmap_mode="r"))


def at_speed(sound: Sound, speed: float) -> Sound:
    """As a tape that runs fast or slow. `speed` is taken to the nearest hundredth."""
    return floats(signal.resample_poly(sound, 100, round(100 * speed)))


def speech(rng: Random, folder: Path, samples: int) -> Sound:
    lines = voices(folder)
    start = rng.randrange(len(lines) - 2 * samples)
    return at_speed(lines[start : start + samples * 3 // 2], rng.uniform(0.85, 1.3))[:samples]


def master(rng: Random, sound: Sound, folder: Path) -> Sound:
    """What happens to a mix on its way to a record, and from a loudspeaker to a microphone."""
    sound = levelled(equalise(rng, sound, 4))
    if rng.random() < 0.25:
        sound = sound + gain(rng.uniform(-12, 1)) * speech(rng, folder, len(sound))
    if rng.random() < 0.6:
        sound = levelled(compress(sound, rng.uniform(0.2, 0.8)))
    if rng.random() < 0.4:
        sound = levelled(np.tanh(sound * rng.uniform(0.2, 0.8)))
    if rng.random() < 0.2:
        sound = levelled(between(sound, rng.uniform(50, 300), rng.uniform(3000, 9000)))
    if rng.random() < 0.12:
        sound = levelled(reverberate(rng, sound, rng.uniform(0.3, 1.2), rng.uniform(0.4, 1.2)))
    hiss = floats(signal.lfilter([1], [1, -rng.uniform(0, 0.98)], noise(rng, len(sound))))
    return sound + gain(rng.triangular(-65, -12, -45)) * levelled(hiss)
