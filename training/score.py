"""Music as notes, timed in beats from a bar line."""

from dataclasses import dataclass, field
from random import Random
from typing import Any, NamedTuple, TypeVar

# Programs that General MIDI does not have.
DRUMS, SINGER = -1, -2
# The length of a take.
SECONDS = 26

T = TypeVar("T")


class Note(NamedTuple):
    start: float
    length: float
    pitch: int
    velocity: int


@dataclass
class Part:
    program: int
    notes: list[Note] = field(default_factory=list)


@dataclass
class Score:
    parts: list[Part]
    metre: int
    bpm: float
    bars: int
    # Where the second eighth or sixteenth of a pair falls, and how many beats the pair lasts.
    swing: tuple[float, float] = (0.5, 1.0)


def bars_needed(bpm: float, metre: int) -> int:
    return int(SECONDS * bpm / 60 / metre) + 1


def pick(rng: Random, odds: dict[T, float]) -> T:
    return rng.choices(list(odds), list(odds.values()))[0]


def parts_of(midi: Any) -> list[Part]:
    """A part for each channel and program of a `mido.MidiFile`, with a quarter note to the beat."""
    events = []
    for track in midi.tracks:
        tick = 0
        for message in track:
            tick += message.time
            if message.type in ("note_on", "note_off", "program_change"):
                events.append((tick / midi.ticks_per_beat, message))
    programs = [0] * 16
    held: dict[tuple[int, int], tuple[float, int]] = {}
    parts: dict[tuple[int, int], Part] = {}
    for at, message in sorted(events, key=lambda event: event[0]):
        if message.type == "program_change":
            programs[message.channel] = message.program
            continue
        if began := held.pop((message.channel, message.note), None):
            program = DRUMS if message.channel == 9 else programs[message.channel]
            part = parts.setdefault((message.channel, program), Part(program))
            part.notes.append(Note(began[0], at - began[0], message.note, began[1]))
        if message.type == "note_on" and message.velocity:
            held[message.channel, message.note] = (at, message.velocity)
    return list(parts.values())
