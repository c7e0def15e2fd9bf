// The shots, over the sound with its beats and bars.
import type { Signal } from "@preact/signals";
import { useRef, useState } from "preact/hooks";
import { drag } from "../parts/hooks";
import { Thumb } from "../parts/Thumb";
import { Waveform } from "../parts/Waveform";
import { clamp, clock } from "../parts/words";
import { folderOf, frameUrl, joined } from "../server/files";
import type { Document } from "./document";
import { endOf, moveCut, picturesOf, placesFor, reorder, type Shot, shotAt, sourceOf, type Timeline } from "./timeline";

export type Beat = { time: number; place: number };

type Props = {
  document: Document;
  cursor: Signal<number>;
  selected: number;
  beats: Beat[];
  sound?: string;
  warned: Set<number>;
  faulty: Set<number>;
};

const STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };
/** In pixels, so that a finger can hit a shot. */
const NARROWEST = 60;

/** A time at which a shot has landed. */
export function middleOf(timeline: Timeline, index: number): number {
  const start = timeline.shots[index]?.at ?? 0;
  return start + Math.min(1.5, 0.6 * (endOf(timeline, index) - start));
}

function thumbOf(shot: Shot, folder: string) {
  const [picture] = picturesOf(shot);
  const source = sourceOf(picture);
  return source && frameUrl(source.startsWith("/") ? source : joined(folder, source), 240, picture?.video ? picture.from : 0, 1);
}

function Playhead({ cursor, duration }: { cursor: Signal<number>; duration: number }) {
  const onInput = (event: Event) => {
    cursor.value = (event.currentTarget as HTMLInputElement).valueAsNumber;
  };
  return (
    <>
      <input
        type="range"
        aria-label="Position"
        aria-valuetext={clock(cursor.value, 1)}
        min={0}
        max={duration}
        step={0.04}
        value={cursor.value}
        onInput={onInput}
      />
      <div class="playhead" style={{ left: `${Math.min(100, (100 * cursor.value) / duration)}%` }} />
    </>
  );
}

export function Strip({ document, cursor, selected, beats, sound, warned, faulty }: Props) {
  const timeline = document.timeline.value;
  const { shots, duration } = timeline;
  const own = useRef<HTMLDivElement>(null);
  const [held, hold] = useState<{ shot?: number; cut?: number; time: number; shift?: number }>();
  const share = (time: number) => `${(100 * time) / duration}%`;
  const timeAt = ({ clientX }: PointerEvent) => {
    const { left = 0, width = 1 } = own.current?.getBoundingClientRect() ?? {};
    return clamp((clientX - left) / width, 0, 1) * duration;
  };
  const times = beats.map((beat) => beat.time);

  function place(from: number, to: number) {
    if (from === to || !shots[to]) return;
    document.edit((timeline) => reorder(timeline, from, to));
    cursor.value = middleOf(timeline, to);
    own.current?.querySelectorAll<HTMLElement>(".shot")[to]?.focus();
  }
  function dragShot(start: PointerEvent, index: number) {
    let time = timeAt(start);
    const move = (event: PointerEvent) => {
      time = timeAt(event);
      hold({ shot: index, time, shift: event.clientX - start.clientX });
    };
    drag(start, move, (isDropped) => {
      hold(undefined);
      if (isDropped) place(index, shotAt(timeline, time));
    });
  }
  function dragCut(start: PointerEvent, index: number) {
    let time = shots[index]?.at ?? 0;
    const move = (event: PointerEvent) => {
      const wanted = timeAt(event);
      time = placesFor(timeline, index, times).reduce(
        (best, other) => (Math.abs(other - wanted) < Math.abs(best - wanted) ? other : best),
        time,
      );
      hold({ cut: index, time });
    };
    drag(start, move, (isDropped) => {
      hold(undefined);
      if (isDropped && time !== shots[index]?.at) document.edit((timeline) => moveCut(timeline, index, time));
    });
  }
  function nudgeCut(event: KeyboardEvent, index: number, at: number) {
    const [step, places] = [STEPS[event.key], placesFor(timeline, index, times)];
    const time = step === 1 ? places.find((time) => time > at + 0.05) : places.findLast((time) => time < at - 0.05);
    if (!step) return;
    event.preventDefault();
    if (time !== undefined) document.edit((timeline) => moveCut(timeline, index, time));
  }
  function nudgeShot(event: KeyboardEvent, index: number) {
    if (event.shiftKey) place(index, index + (STEPS[event.key] ?? 0));
  }

  const starts = shots.map((shot, index) => (held?.cut === index ? held.time : shot.at));
  const target = held?.shot === undefined ? undefined : shotAt(timeline, held.time);
  return (
    <section class="strip" aria-label="Shots">
      <div ref={own} style={{ minWidth: `${NARROWEST * shots.length}px` }}>
        <div class="shots">
          {shots.map((shot, index) => {
            const start = starts[index] ?? 0;
            const shift = held?.shot === index ? `${held.shift}px` : undefined;
            const tag = shot.card ? "Card" : shot.collage && "Collage";
            return [
              index > 0 && (
                <div
                  key={`cut ${index}`}
                  class="cut"
                  role="slider"
                  tabIndex={0}
                  aria-label={`Cut into shot ${index + 1}`}
                  aria-valuemin={0}
                  aria-valuemax={duration}
                  aria-valuenow={start}
                  aria-valuetext={clock(start, 2)}
                  style={{ left: share(start) }}
                  onPointerDown={(event) => dragCut(event, index)}
                  onKeyDown={(event) => nudgeCut(event, index, start)}
                />
              ),
              <button
                key={`shot ${index}`}
                type="button"
                class={`shot ${faulty.has(index) ? "faulty" : warned.has(index) ? "warned" : ""} ${shift ? "held" : target === index ? "target" : ""}`}
                aria-label={[`Shot ${index + 1}`, tag, (faulty.has(index) || warned.has(index)) && "which has a problem"]
                  .filter(Boolean)
                  .join(", ")}
                aria-pressed={index === selected}
                aria-keyshortcuts="Shift+ArrowLeft Shift+ArrowRight"
                style={{ left: share(start), width: share((starts[index + 1] ?? duration) - start), translate: shift }}
                onClick={() => {
                  cursor.value = middleOf(timeline, index);
                }}
                onPointerDown={(event) => dragShot(event, index)}
                onKeyDown={(event) => nudgeShot(event, index)}
              >
                <Thumb src={thumbOf(shot, folderOf(document.path))} />
                {tag && <span class="tag">{tag}</span>}
              </button>,
            ];
          })}
        </div>
        <div class="sound">
          {sound && <Waveform url={sound} />}
          {beats.map(({ time, place }) => (
            <i key={time} class={place === 1 ? "bar" : ""} style={{ left: share(time) }} />
          ))}
          <Playhead cursor={cursor} duration={duration} />
        </div>
      </div>
    </section>
  );
}
