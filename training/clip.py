"""Labelled sounds, and what the networks get of them."""

import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np
from band import Times
from numpy.typing import NDArray
from sound import Sound, floats

# As in plugins/beat/src/network.
STEP_RATE, FEATURES = 50, 172
# A step is two frames, and this is the time midway between the first two.
FIRST_STEP = 0.005


class Take(NamedTuple):
    sound: Sound
    # From a downbeat on. A sound without a pulse has none.
    times: Times
    # 0 where the bars are not known.
    metre: int


class Clip(NamedTuple):
    features: NDArray[np.float16]
    beats: Times
    metre: int

    def times(self) -> Times:
        return FIRST_STEP + np.arange(len(self.features), dtype=np.float64) / STEP_RATE


def save(file: Path, **arrays: object) -> None:
    """Whole or not at all, since a file that is there is not made again."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with file.with_suffix(".part").open("wb") as partial:
        np.savez(partial, allow_pickle=False, **{name: np.asarray(array) for name, array in arrays.items()})
    file.with_suffix(".part").rename(file)


def save_take(file: Path, take: Take) -> None:
    save(
        file, sound=(take.sound / np.abs(take.sound).max() * 30000).astype(np.int16), times=take.times, metre=take.metre
    )


def load_take(file: Path) -> Take:
    with np.load(file) as stored:
        return Take(floats(stored["sound"]), stored["times"], int(stored["metre"]))


def features(program: Path, sound: Sound, *beats: float) -> NDArray[np.float16]:
    """They come from beatreel's own code, so that training and use cannot differ. With `beats`, they are the bar network's."""
    samples = (sound * 0.9 / np.abs(sound).max()).astype(np.float32)
    out = subprocess.run([program, *map(str, beats)], input=samples.tobytes(), capture_output=True, check=True).stdout
    shape = (len(beats), -1) if beats else (-1, FEATURES)
    return np.frombuffer(out, np.float32).reshape(shape).astype(np.float16)


def clip_of(program: Path, take: Path) -> Clip:
    """It is kept beside the take's folder."""
    kept = take.parent.with_name(f"{take.parent.name}-steps") / take.name
    if not kept.exists():
        sound, beats, metre = load_take(take)
        save(kept, features=features(program, sound), beats=beats, metre=metre)
    with np.load(kept) as stored:
        return Clip(stored["features"], stored["beats"], int(stored["metre"]))
