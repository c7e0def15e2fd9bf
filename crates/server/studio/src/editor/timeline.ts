// Changes to a timeline. Each works in place on a copy, and leaves the fields that it does not know as they are.
import { clamp } from "../parts/words";

export type View = { x: number; y: number; zoom: number };
export type Picture = {
  at?: number;
  photo?: string;
  video?: string;
  from?: number;
  fit?: string;
  move?: string | { from: Partial<View>; to: Partial<View> };
  view?: Partial<View>;
  views?: Partial<View>[];
  subject?: { left: number; top: number; right: number; bottom: number };
  room?: unknown;
  zoom?: number;
};
export const CARD_LINES = ["brand", "product", "price", "was", "cta"] as const;
type Card = Partial<Record<(typeof CARD_LINES)[number], string>> & { picture?: Picture; price_at?: number; cta_at?: number };
export type Shot = Picture & { at: number; card?: Card; collage?: Picture[]; note?: string };
type Span = { at: number; until: number; text: string };
export type Caption = Span & { words?: Span[] };
export const TEXTS = ["hook", "title", "point", "speaker"] as const;
export type Overlay = Partial<Record<(typeof TEXTS)[number], string>> & {
  at?: number;
  until?: number;
  tag?: { name?: string; price?: string; was?: string };
  captions?: Caption[];
  waveform?: boolean;
  places?: unknown[];
  letters?: number;
};
export type Timeline = {
  canvas?: { width?: number; height?: number; fps?: number };
  platform?: string;
  duration: number;
  music?: { source: string; start?: number } | null;
  voice?: unknown;
  shots: Shot[];
  pulses?: { at: number }[];
  overlays?: Overlay[];
};

/** In seconds. A shorter shot only flickers. */
export const SHORTEST = 0.2;

const rounded = (time: number) => Math.round(time * 1000) / 1000;

export const endOf = (timeline: Timeline, index: number) => timeline.shots[index + 1]?.at ?? timeline.duration;
export const shotAt = (timeline: Timeline, time: number) =>
  Math.max(
    0,
    timeline.shots.findLastIndex((shot) => shot.at <= time),
  );
export const picturesOf = (shot: Shot): Picture[] => shot.collage ?? (shot.card ? [shot.card.picture ?? []].flat() : [shot]);
export const sourceOf = (picture?: Picture) => picture?.photo ?? picture?.video;
export const captionsOf = (timeline: Timeline) => timeline.overlays?.flatMap((overlay) => overlay.captions ?? []) ?? [];

/** Words were placed around the pictures as they were, so those between two times are placed afresh. */
function forgetPlaces(timeline: Timeline, from: number, until: number) {
  for (const overlay of timeline.overlays ?? []) {
    if ((overlay.at ?? 0) < until && (overlay.until ?? Infinity) > from)
      Object.assign(overlay, { places: undefined, letters: undefined });
  }
}

/** Gives the shots new starts. What lands within each keeps its share of the way. */
function retime(timeline: Timeline, spans: Map<Shot, [number, number]>) {
  timeline.shots.forEach((shot, index) => {
    const [from, until] = spans.get(shot) ?? [shot.at, endOf(timeline, index)];
    const moved = (time: number) => rounded(shot.at + ((time - from) / (until - from)) * (endOf(timeline, index) - shot.at));
    for (const tile of picturesOf(shot)) if (tile !== shot && tile.at !== undefined) tile.at = moved(tile.at);
    for (const name of ["price_at", "cta_at"] as const)
      if (shot.card?.[name] !== undefined) shot.card[name] = moved(shot.card[name]);
  });
}

const spansOf = (timeline: Timeline) =>
  new Map(timeline.shots.map((shot, index) => [shot, [shot.at, endOf(timeline, index)] as [number, number]]));

/** The cuts stay on their beats, and only what is between them moves. */
export function reorder(timeline: Timeline, from: number, to: number) {
  const [spans, cuts] = [spansOf(timeline), timeline.shots.map((shot) => shot.at)];
  forgetPlaces(timeline, cuts[Math.min(from, to)] ?? 0, endOf(timeline, Math.max(from, to)));
  timeline.shots.splice(to, 0, ...timeline.shots.splice(from, 1));
  timeline.shots.forEach((shot, index) => {
    shot.at = cuts[index] ?? 0;
  });
  retime(timeline, spans);
}

/** Where the cut into a shot may go: onto those of the `beats` that leave it and the one before long enough. */
export function placesFor(timeline: Timeline, index: number, beats: number[]): number[] {
  const [least, most] = [(timeline.shots[index - 1]?.at ?? 0) + SHORTEST, endOf(timeline, index) - SHORTEST];
  const tenths = () =>
    Array.from({ length: Math.max(0, Math.floor((most - least) * 10) + 1) }, (_, step) => rounded(least + step / 10));
  return beats.length ? beats.filter((time) => time >= least && time <= most) : tenths();
}

/** Words that came or went with the cut go along. */
export function moveCut(timeline: Timeline, index: number, time: number) {
  const [spans, shot] = [spansOf(timeline), timeline.shots[index]];
  if (!shot) return;
  forgetPlaces(timeline, Math.min(shot.at, time) - 0.01, Math.max(shot.at, time) + 0.01);
  for (const overlay of timeline.overlays ?? []) {
    const isAtCut = (own?: number) => own !== undefined && Math.abs(own - shot.at) < 0.03;
    if (isAtCut(overlay.at) && time < (overlay.until ?? Infinity)) overlay.at = rounded(time);
    if (isAtCut(overlay.until) && time > (overlay.at ?? 0)) overlay.until = rounded(time);
  }
  shot.at = rounded(time);
  retime(timeline, spans);
}

export function removeShot(timeline: Timeline, index: number) {
  const spans = spansOf(timeline);
  forgetPlaces(timeline, timeline.shots[index]?.at ?? 0, endOf(timeline, index));
  timeline.shots.splice(index, 1);
  if (timeline.shots[0]) timeline.shots[0].at = 0;
  retime(timeline, spans);
}

const UNFRAMED = { fit: undefined, subject: undefined, room: undefined, zoom: undefined, view: undefined, views: undefined };

function changePicture(timeline: Timeline, index: number, tile: number, change: (picture: Picture) => Picture) {
  const shot = timeline.shots[index];
  const picture = shot && picturesOf(shot)[tile];
  if (picture) Object.assign(picture, UNFRAMED, change(picture));
}

export function swap(timeline: Timeline, index: number, tile: number, photo: string) {
  const notVideo = {
    video: undefined,
    from: undefined,
    volume: undefined,
    layout: undefined,
    audio_track: undefined,
    note: undefined,
  };
  changePicture(timeline, index, tile, ({ move }) => ({ ...notVideo, photo, move: typeof move === "string" ? move : "zoom-in" }));
  forgetPlaces(timeline, timeline.shots[index]?.at ?? 0, endOf(timeline, index));
}

export function viewOf({ move, view, views, subject }: Picture): View {
  const middle = subject && { x: (subject.left + subject.right) / 2, y: (subject.top + subject.bottom) / 2 };
  return { x: 0.5, y: 0.5, zoom: 1, ...(typeof move === "object" ? move.from : (views?.[0] ?? view ?? middle)) };
}

/** A photo keeps a slow zoom. Without a view, the framing is the renderer's again. The words stay where they are. */
export function frame(timeline: Timeline, index: number, tile: number, wanted?: View) {
  const view = wanted && { x: rounded(clamp(wanted.x, 0, 1)), y: rounded(clamp(wanted.y, 0, 1)), zoom: rounded(wanted.zoom) };
  changePicture(timeline, index, tile, ({ video }) => {
    if (video) return { view, fit: view && "cover" };
    return view ? { fit: "cover", move: { from: view, to: { ...view, zoom: rounded(view.zoom * 1.06) } } } : { move: "zoom-in" };
  });
}

/** Each word of `text` with its share of a span, by its letters. */
function spread(text: string, at: number, until: number): Span[] {
  const words = text.split(/\s+/).filter(Boolean);
  const step = (until - at) / Math.max(1, words.join("").length);
  let letters = 0;
  return words.map((word) => {
    letters += word.length;
    return { text: word, at: rounded(at + step * (letters - word.length)), until: rounded(at + step * letters) };
  });
}

export const wordsOf = (caption: Caption) =>
  caption.words?.length ? caption.words : spread(caption.text, caption.at, caption.until);

/** As many words as before keep their times. A caption is a line or two, so its place still suits it. */
export function retype(timeline: Timeline, index: number, text: string) {
  const caption = captionsOf(timeline)[index];
  if (!caption) return;
  const [old = [], words] = [caption.words, spread(text, caption.at, caption.until)];
  caption.words =
    caption.words && words.map((word, place) => ({ ...word, ...(old.length === words.length && old[place]), text: word.text }));
  caption.text = text;
  for (const overlay of timeline.overlays ?? []) {
    if (overlay.captions?.includes(caption) && overlay.letters)
      overlay.letters = [...overlay.captions.map((it) => it.text).join("")].length;
  }
}

/** Keeps the part between two times. What opened the reel opens it still. */
export function trim(timeline: Timeline, from: number, until: number) {
  const length = rounded(until - from);
  const shifted = (time: number) => rounded(clamp(time - from, 0, length));
  const isKept = (span: Span) => (span.at + span.until) / 2 > from && (span.at + span.until) / 2 < until;
  const moved = <T extends Span>(span: T): T => ({ ...span, at: shifted(span.at), until: shifted(span.until) });
  const spans = spansOf(timeline);
  timeline.shots = timeline.shots.filter((shot, index) => endOf(timeline, index) > from + 0.05 && shot.at < until - 0.05);
  timeline.shots.forEach((shot, index) => {
    if (shot.video && shot.at < from) shot.from = rounded((shot.from ?? 0) + from - shot.at);
    shot.at = index ? shifted(shot.at) : 0;
  });
  timeline.duration = length;
  retime(timeline, spans);
  if (timeline.music) timeline.music.start = rounded((timeline.music.start ?? 0) + from);
  timeline.pulses &&= timeline.pulses
    .filter(({ at }) => at >= from && at < until)
    .map((pulse) => ({ ...pulse, at: shifted(pulse.at) }));
  for (const overlay of timeline.overlays ?? []) {
    const moveEnd = overlay.at ? shifted : (time: number) => Math.min(time, length);
    Object.assign(overlay, { at: shifted(overlay.at ?? 0), until: overlay.until && moveEnd(overlay.until) });
    overlay.captions &&= overlay.captions.flatMap((caption) => {
      const words = wordsOf(caption).filter(isKept);
      const text = words.length === wordsOf(caption).length ? caption.text : words.map((word) => word.text).join(" ");
      return words.length ? { ...moved(caption), text, words: caption.words && words.map(moved) } : [];
    });
  }
  timeline.overlays &&= timeline.overlays.filter((overlay) => (overlay.at ?? 0) < (overlay.until ?? length));
  forgetPlaces(timeline, 0, length);
}

/** What is stored. Words that have been deleted stay in the editor, to be typed again. */
export function stored(timeline: Timeline): string {
  const hasWords = (overlay: Overlay) => TEXTS.every((name) => overlay[name]?.trim() !== "");
  const tidy = (overlay: Overlay) => ({ ...overlay, captions: overlay.captions?.filter((caption) => caption.text.trim()) });
  return `${JSON.stringify({ ...timeline, overlays: timeline.overlays?.filter(hasWords).map(tidy) }, null, 2)}\n`;
}
