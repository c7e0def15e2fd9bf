"""Music built on a repeated bar or two, as most of rock, pop and dance music is. MMA has few riffs."""

from random import Random
from typing import NamedTuple

from harmony import Chord, progression, tune
from score import DRUMS, Note, Part, Score, bars_needed, pick

KICK, STICK, SNARE, CLAP, HAT, OPEN_HAT, CRASH, RIDE = 36, 37, 38, 39, 42, 46, 49, 51
TOMS = (SNARE, SNARE, 48, 45, 43, 41)
PERCUSSION = (54, 56, 62, 63, 64, 69, 70, 75, 82)
BASSES = (32, 33, 33, 34, 35, 36, 38, 39)
GUITARS, HEAVY, KEYS, PADS = (
    (24, 25, 26, 27, 28),
    (29, 30),
    (0, 1, 4, 5, 7, 16, 17, 18),
    (48, 49, 50, 52, 61, 62, 81, 88, 89, 90),
)

# A pattern gives, for each sixteenth of the bar, the odds from 0 to 9 that it is played.
BACKBEAT, EIGHTHS, QUARTERS = "0000900000009000", "9090909090909090", "9000900090009000"
SIXTEENTHS, OFFBEATS, FUNKY = "9999999999999999", "0090009000900090", "8134214232423142"


class Style(NamedTuple):
    tempos: tuple[int, int]
    kicks: tuple[str, ...]
    snares: tuple[str, ...]
    hats: tuple[str, ...]
    basses: tuple[str, ...]
    strums: tuple[str, ...]
    players: tuple[int, ...]
    # The odds of a riff in place of chords, and of swing.
    riff: float
    swing: float


ROCK_KICKS = ("9000003080400010", "9020004030500020", "9000000090000000", "9002003050301020")
STYLES = {
    Style(
        (75, 175),
        ROCK_KICKS,
        (BACKBEAT,),
        (EIGHTHS, EIGHTHS, QUARTERS),
        (EIGHTHS, "9020306070303040"),
        (EIGHTHS, "9030605040506040", "9000002020000020"),
        GUITARS + HEAVY + KEYS,
        0.25,
        0.08,
    ): 3.0,
    Style(
        (62, 135),
        (*ROCK_KICKS, "9005005020402020", QUARTERS),
        (BACKBEAT, BACKBEAT, "0000900000009000", "0008008000080080"),
        (EIGHTHS, SIXTEENTHS, "4040404040404040"),
        ("9002005050202030", "9000000010000010"),
        ("9000000020000000", "8033505333505352", EIGHTHS),
        GUITARS + KEYS + PADS,
        0.1,
        0.12,
    ): 3.0,
    Style(
        (105, 138),
        (QUARTERS,),
        (BACKBEAT,),
        (OFFBEATS, SIXTEENTHS, EIGHTHS, "9099909990999099"),
        (EIGHTHS, FUNKY, "7072507260725073", OFFBEATS),
        (FUNKY, "9000000010000000", "3263526332635263"),
        GUITARS + KEYS + PADS,
        0.25,
        0.05,
    ): 2.5,
    Style(
        (78, 116),
        ("9122003323510122", "9011012241600112"),
        (BACKBEAT, "0000900202009012"),
        (EIGHTHS, SIXTEENTHS, "8282828282828282"),
        ("9012002222411121", FUNKY),
        ("8011202121212111", FUNKY),
        GUITARS + KEYS + PADS,
        0.55,
        0.35,
    ): 3.0,
    Style(
        (95, 205),
        (*ROCK_KICKS, EIGHTHS, SIXTEENTHS, "9077707780777077"),
        (BACKBEAT, BACKBEAT, BACKBEAT, "0000000090000000"),
        (EIGHTHS, QUARTERS),
        (EIGHTHS, "9077707780777077"),
        (EIGHTHS, "9077707780777077", "9030405040504040"),
        HEAVY,
        0.7,
        0.03,
    ): 2.0,
    # Reggae, counted slowly and then quickly.
    Style(
        (62, 100),
        (BACKBEAT, "9000500090005000", EIGHTHS),
        (BACKBEAT,),
        (SIXTEENTHS, "8484848484848484"),
        ("7355524263544221",),
        (OFFBEATS, "0099009900990099"),
        (27, 28, 0, 16, 17),
        0.0,
        0.5,
    ): 1.2,
    Style(
        (120, 175),
        ("0000000090000000", QUARTERS),
        ("0000000090000000",),
        (EIGHTHS,),
        ("7050604060403020",),
        (BACKBEAT, "0000909000009090"),
        (27, 28, 0, 16, 17),
        0.0,
        0.5,
    ): 0.6,
    # Country, likewise.
    Style(
        (85, 190),
        ("9000000090000000",),
        (BACKBEAT,),
        (EIGHTHS, QUARTERS),
        ("9000000090001000", QUARTERS),
        (BACKBEAT, "7000905070209050"),
        (25, 25, 24, 27, 0, 105),
        0.0,
        0.35,
    ): 1.3,
    Style(
        (85, 135),
        (QUARTERS,),
        (OFFBEATS,),
        (SIXTEENTHS, "0000000000000000"),
        (QUARTERS,),
        (OFFBEATS, "6094609460946094", SIXTEENTHS),
        (25, 25, 27, 105),
        0.0,
        0.2,
    ): 0.5,
}


def draw(rng: Random, patterns: tuple[str, ...]) -> list[float]:
    """The starts within a loop of two bars, which are alike or nearly so."""
    pattern, variety = rng.choice(patterns), rng.choice((0, 0.3, 0.6))
    first = [9 * rng.random() < int(odds) for odds in pattern]
    second = [
        9 * rng.random() < int(odds) if rng.random() < variety else same
        for odds, same in zip(pattern, first, strict=True)
    ]
    return [step / 4 for step, is_played in enumerate(first + second) if is_played]


def drums(rng: Random, style: Style, bars: int) -> Part:
    notes: list[Note] = []
    snare, fills = pick(rng, {SNARE: 6, 40: 2, CLAP: 1.5, STICK: 1}), rng.choice((0, 0.3, 0.7))
    for first in range(0, 4 * bars, 32):
        if first == 0 or rng.random() < 0.4:
            voices = [(KICK, draw(rng, style.kicks)), (snare, draw(rng, style.snares))]
            voices.append((pick(rng, {HAT: 6, RIDE: 1.5, OPEN_HAT: 1, 70: 0.5}), draw(rng, style.hats)))
            voices += [
                (rng.choice(PERCUSSION), draw(rng, (FUNKY, SIXTEENTHS, BACKBEAT, "3333333333333333")))
                for _ in range(rng.choice((0, 0, 1, 2)))
            ]
            voices.append((OPEN_HAT, draw(rng, ("0000000000000000", "0010001000100040"))))
            softer = rng.uniform(-10, 35)
        for loop in range(first, first + 32, 8):
            fill = rng.choice((1, 1, 2, 4)) if loop % 16 == 8 and rng.random() < fills else 0
            for pitch, starts in voices:
                weak = (pitch != KICK) * softer
                notes += [
                    Note(loop + at, 0.2, pitch, int(100 - weak * (at % 1 > 0)))
                    for at in starts
                    if at < 8 - fill and rng.random() > 0.02
                ]
            notes += [
                Note(loop + 8 - step / 4, 0.2, rng.choice(TOMS), 95)
                for step in range(1, 4 * fill + 1)
                if rng.random() < 0.7
            ]
            if fill and rng.random() < 0.7:
                notes.append(Note(loop + 8, 1, CRASH, 100))
    return Part(DRUMS, notes)


def player(
    rng: Random,
    program: int,
    starts: list[float],
    steps: list[int] | None,
    lowest: int,
    chords: list[Chord],
    push: float,
) -> Part:
    """Plays `steps` above each root, or else the chords, whole or a note at a time."""
    part, hold, is_broken, strum = (
        Part(program),
        rng.choice((0.2, 0.5, 1, 8, 8)),
        rng.random() < 0.25,
        rng.choice((0, 0.01, 0.02)),
    )
    ends = [*starts[1:], 8 + starts[0]] if starts else []
    for loop in range(0, len(chords), 8):
        for index, (start, end) in enumerate(zip(starts, ends, strict=True)):
            chord = chords[min(int(loop + start + push), len(chords) - 1)]
            root = lowest + (chord.root - lowest) % 12
            if steps is not None:
                pitches = [root + steps[index] + fifth for fifth in ((0, 7) if program in HEAVY else (0,))]
            elif program in HEAVY:
                pitches = [root, root + 7, root + 12]
            else:
                pitches = [note for note in range(lowest, lowest + 17) if note % 12 in chord.classes()]
                pitches = [pitches[index % len(pitches)]] if is_broken else pitches
            length = min(hold, 0.95 * (end - start))
            part.notes += [
                Note(loop + start + strum * order, length, pitch, rng.randint(75, 105))
                for order, pitch in enumerate(pitches)
            ]
    return part


def line(rng: Random, starts: list[float], freedom: float) -> list[int]:
    """Steps of the pentatonic scale, which tend to open a bar on the root."""
    stays = (rng.random() > freedom * (0.25 if start % 4 == 0 else 1) for start in starts)
    return [0 if stay else rng.choice((-5, -2, 3, 5, 7, 7, 10, 12)) for stay in stays]


def compose(rng: Random) -> Score:
    style = pick(rng, STYLES)
    bpm = rng.triangular(*style.tempos)
    bars, has_riff = bars_needed(bpm, 4), rng.random() < style.riff
    chords = progression(rng, bars, 4, "vamp" if has_riff and rng.random() < 0.6 else "")
    push, starts = pick(rng, {0: 4, 0.5: 1}), draw(rng, style.basses)
    parts = [
        player(
            rng,
            rng.choice(BASSES),
            starts,
            line(rng, starts, rng.uniform(0.3 * has_riff, 0.7)),
            rng.randint(26, 34),
            chords,
            push,
        )
    ]
    for turn in range(rng.choice((1, 2, 2, 3))):
        program, starts = rng.choice(style.players), draw(rng, style.strums)
        steps = line(rng, starts, rng.uniform(0.3, 0.9)) if has_riff and turn == 0 else None
        parts.append(
            player(
                rng,
                program,
                starts,
                steps,
                rng.randint(38, 44) if program in HEAVY else rng.randint(48, 64),
                chords,
                push,
            )
        )
    if rng.random() < 0.92:
        parts.append(drums(rng, style, bars))
    for _ in range(rng.choice((0, 1, 1, 1, 1, 2))):
        parts.append(tune(rng, chords, 4, bpm, rng.random() < 0.75, rng.uniform(0.1, 0.6)))
    swing = (rng.uniform(0.54, 0.68), 0.5 if bpm < 108 else 1.0) if rng.random() < style.swing else (0.5, 1.0)
    return Score(parts, 4, bpm, bars, swing)
