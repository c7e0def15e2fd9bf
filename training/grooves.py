"""Accompaniments from MMA's library of grooves."""

import os
import re
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from random import Random

import mido
from harmony import progression, tune
from score import DRUMS, Score, bars_needed, parts_of

# The first word that a style's name has gives its range of tempos.
TEMPOS = {
    "slow|ballad|bald|lullaby|hymn|serenade|ambient|spiritual": (60, 100),
    "hip|trip|rnb|r.b$|rb$|funk|soul|reggae|16|fus": (78, 116),
    "house|techno|trance|rave|dance|disco|boneym": (110, 140),
    "bebop|fast|quick|jive|twist|vienese|punk|dnb|charleston|gypsy|thr|dixie": (150, 210),
    "jazz|swing|band|bog|boogie|ska|waltz|salsa|mambo": (100, 190),
    "": (88, 155),
}
# These count in other units than the beat, or are no music.
LEFT_OUT = re.compile("68|54|metronome|none|count$|intro|ending|polka|march|bluegrass|samba|merengue")
# Piano, harpsichord, guitar, strings and wind, for music without a rhythm section.
CHAMBER = ((0,), (0,), (6, 42, 73), (24,), (40, 41, 42), (48, 49, 45, 60), (48, 68, 70, 71, 73), (0, 40, 42))


@cache
def library(home: Path) -> list[tuple[Path, int, list[str]]]:
    """Each style's file, its metre and its grooves."""
    styles = []
    for file in sorted((home / "lib").glob("*/*.mma")):
        text = file.read_text(errors="replace")
        metres = set(re.findall(r"(?im)^\s*time\s+(\S+)", text))
        names = re.findall(r"(?im)^\s*defgroove\s+(\S+)", text)
        grooves = [name for name in names if not re.search("(?i)intro|end|fill", name)]
        if grooves and metres in ({"3"}, {"4"}) and not LEFT_OUT.search(file.stem.lower()):
            styles.append((file, int(metres.pop()), grooves))
    return styles


def compose(rng: Random, packages: Path) -> Score | None:
    """Nothing, if MMA refuses the groove."""
    home = (packages / "mma/usr/share/mma").resolve()
    file, metre, grooves = rng.choice(library(home))
    style = file.stem.lower()
    bpm = rng.uniform(*next(span for words, span in TEMPOS.items() if re.search(words, style)))
    bars = bars_needed(bpm, metre)
    kind = (
        "blues" if re.search("blues|bog|boogie", style) else "jazz" if re.search("jazz|swing|bop|bossa", style) else ""
    )
    chords = progression(rng, bars, metre, kind if rng.random() < 0.8 else "")
    lines = [f"RndSeed {rng.randrange(1 << 30)}", f"Use {file.parent.name}/{file.name}"]
    for bar in range(bars):
        if bar == 0 or bar % 4 == 0 and rng.random() < 0.3:
            lines.append(f"Groove {rng.choice(grooves)}")
        lines.append(" ".join(chord.name() for chord in chords[bar * metre : (bar + 1) * metre]))
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "song.mma").write_text("\n".join(lines) + "\n")
        command = [sys.executable, str(home.parent.parent / "bin/mma"), "song.mma"]
        environment = os.environ | {"MMA_HOME": str(home), "PYTHONHASHSEED": "0"}
        subprocess.run(command, cwd=scratch, env=environment, capture_output=True, check=False)
        if not Path(scratch, "song.mid").exists():
            return None
        parts = parts_of(mido.MidiFile(Path(scratch, "song.mid")))

    # The tune swings if the band does.
    shares = [note.start % 1 for part in parts for note in part.notes]
    swings = sum(0.6 < share < 0.72 for share in shares) > sum(0.45 < share < 0.55 for share in shares)
    is_chamber = rng.random() < 0.14
    for _ in range(rng.choice((1, 2) if is_chamber else (0, 1, 1, 1, 1, 2))):
        lead = tune(
            rng,
            chords,
            metre,
            200 if swings else bpm,
            not is_chamber and rng.random() < 0.6,
            0.03 if is_chamber else rng.uniform(0, 0.5),
        )
        lead.notes = [note._replace(start=note.start + swings * (note.start % 1 > 0) / 6) for note in lead.notes]
        parts.append(lead)
    if is_chamber:
        players = rng.choice(CHAMBER)
        parts = [part for part in parts if part.program != DRUMS]
        for part in parts:
            part.program = rng.choice(players)
    return Score(parts, metre, bpm, bars)
