"""Excerpts of the MIDI music of free games."""

import io
import struct
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from random import Random
from statistics import median

import mido
import numpy as np
import packages
from score import DRUMS, SINGER, Part, Score, bars_needed, parts_of


def midi_files(folder: Path) -> Iterator[bytes]:
    for file in packages.files(folder, packages.SCORES, ".mid", ".wad"):
        data = file.read_bytes()
        if file.suffix == ".wad":
            count, directory = struct.unpack_from("<ii", data, 4)
            lumps = (struct.unpack_from("<ii", data, directory + 16 * index) for index in range(count))
            yield from (data[start : start + size] for start, size in lumps if size and data.startswith(b"MThd", start))
        else:
            yield data


def keeps_to_its_bars(parts: list[Part], metre: int) -> bool:
    """Some files were played in without a metronome, or start off the bar line."""
    notes = [note for part in parts for note in part.notes]
    weights = np.zeros(12 * metre)
    for note in notes:
        weights[round(12 * note.start) % len(weights)] += min(note.length, 2)
    on_beats = weights[::12].sum() > 0.35 * weights.sum()
    return bool(on_beats and weights[0] > 1.1 * weights[1:].max())


@cache
def songs(folder: Path) -> list[Score]:
    found = []
    for data in dict.fromkeys(midi_files(folder)):
        try:
            midi = mido.MidiFile(file=io.BytesIO(data), clip=True)
        except (OSError, EOFError, ValueError, mido.KeySignatureError):
            continue
        messages = [message for track in midi.tracks for message in track if message.is_meta]
        signatures = {(m.numerator, m.denominator) for m in messages if m.type == "time_signature"} or {(4, 4)}
        bpm = 6e7 / median([m.tempo for m in messages if m.type == "set_tempo"] or [500_000])
        parts = parts_of(midi)
        if parts and signatures in ({(3, 4)}, {(4, 4)}) and 60 <= bpm <= 205:
            metre = signatures.pop()[0]
            if keeps_to_its_bars(parts, metre):
                end = max(note.start for part in parts for note in part.notes)
                found.append(Score(parts, metre, bpm, int(end / metre)))
    return found


def compose(rng: Random, folder: Path) -> Score:
    song = rng.choice(songs(folder))
    bpm = min(song.bpm * rng.uniform(0.85, 1.15), 210)
    bars = min(bars_needed(bpm, song.metre), song.bars)
    first, key = rng.randint(0, song.bars - bars) * song.metre, rng.randint(-4, 4)
    parts = []
    for part in song.parts:
        notes = [
            note._replace(start=note.start - first, pitch=note.pitch + key * (part.program != DRUMS))
            for note in part.notes
            if -0.1 <= note.start - first < bars * song.metre
        ]
        if notes:
            is_single_line = len({round(8 * note.start) for note in notes}) == len(notes)
            is_singable = is_single_line and 52 < median(note.pitch for note in notes) < 78 and len(notes) < 120
            parts.append(
                Part(SINGER if part.program != DRUMS and is_singable and rng.random() < 0.35 else part.program, notes)
            )
    return Score(parts, song.metre, bpm, bars)
