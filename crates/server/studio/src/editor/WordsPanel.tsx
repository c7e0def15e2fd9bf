import type { Signal } from "@preact/signals";
import { useState } from "preact/hooks";
import { Button, Field } from "../parts/controls";
import { clock } from "../parts/words";
import type { Document } from "./document";
import { CARD_LINES, captionsOf, endOf, retype, TEXTS, type Timeline, trim, wordsOf } from "./timeline";

const LABELS = {
  hook: "Opening words",
  title: "Title",
  point: "Selling point",
  speaker: "Speaker",
  name: "Name tag",
  brand: "Brand",
  product: "Product",
  price: "Price",
  was: "Former price",
  cta: "Where to buy",
};
/** In seconds: what is left around the words that are kept. */
const BREATH = 0.12;

type Props = { document: Document; cursor: Signal<number> };

/** A card and the tags say the same of the product, so they change together. */
function setLine(timeline: Timeline, name: (typeof CARD_LINES)[number], text: string) {
  const onTag = ({ product: "name", price: "price", was: "was" } as const)[name as string];
  for (const { card } of timeline.shots) {
    for (const { tag } of timeline.overlays ?? [])
      if (card && tag && onTag && (tag[onTag] ?? "") === (card[name] ?? "")) tag[onTag] = text;
    if (card) card[name] = text;
  }
}

export function WordsPanel({ document, cursor, problemOf }: Props & { problemOf: (overlay: number) => string | undefined }) {
  const timeline = document.timeline.value;
  const overlays = timeline.overlays ?? [];
  const cardAt = timeline.shots.findLastIndex(({ card }) => card && CARD_LINES.some((name) => card[name] !== undefined));
  const card = timeline.shots[cardAt]?.card;
  const show = (time: number) => () => {
    cursor.value = Math.min(time, timeline.duration);
  };
  const change = (index: number, values: object, sort: string) =>
    document.edit(({ overlays }) => Object.assign(overlays?.[index] ?? {}, values), `${sort} ${index}`);
  const addHook = () =>
    document.edit((timeline) => {
      timeline.overlays = [{ at: 0, until: Math.min(3, timeline.duration), hook: "New in" }, ...overlays];
    });
  return (
    <section class="card stack">
      <h2>Words</h2>
      {overlays.flatMap((overlay, index) => {
        const shared = { onFocus: show((overlay.at ?? 0) + 0.4), fault: problemOf(index) };
        const { tag } = overlay;
        const tagged = (["name", "price"] as const).filter(
          (name) => tag?.[name] !== undefined && tag[name] !== card?.[name === "name" ? "product" : name],
        );
        return [
          ...TEXTS.filter((name) => overlay[name] !== undefined).map((name) => (
            <Field
              key={`${name} ${index}`}
              label={LABELS[name]}
              value={overlay[name] ?? ""}
              {...shared}
              onInput={(text) => change(index, { [name]: text }, name)}
            />
          )),
          ...tagged.map((name) => (
            <Field
              key={`${name} ${index}`}
              label={LABELS[name]}
              value={tag?.[name] ?? ""}
              {...shared}
              onInput={(text) => change(index, { tag: { ...tag, [name]: text } }, name)}
            />
          )),
        ];
      })}
      {!overlays.some((overlay) => (overlay.hook ?? overlay.title) !== undefined) && (
        <div>
          <Button onClick={addHook}>Add opening words</Button>
        </div>
      )}
      {card && (
        <div class="fields">
          {CARD_LINES.map((name) => (
            <Field
              key={name}
              label={LABELS[name]}
              value={card[name] ?? ""}
              onFocus={show(endOf(timeline, cardAt) - 0.1)}
              onInput={(text) => document.edit((timeline) => setLine(timeline, name, text), name)}
            />
          ))}
        </div>
      )}
    </section>
  );
}

function Trimmer({ document, cursor, onDone }: Props & { onDone: () => void }) {
  const timeline = document.timeline.value;
  const words = captionsOf(timeline).flatMap(wordsOf);
  const [ends, setEnds] = useState<number[]>([]);
  const [first, last] = [Math.min(...ends), Math.max(...ends)];
  const choose = (index: number) => {
    setEnds(ends.length === 1 ? [...ends, index] : [index]);
    cursor.value = words[index]?.at ?? 0;
  };
  const from = Math.max(words[first - 1]?.until ?? 0, (words[first]?.at ?? 0) - BREATH);
  const until = Math.min(words[last + 1]?.at ?? timeline.duration, (words[last]?.until ?? 0) + 2 * BREATH);
  const keep = () => {
    document.edit((timeline) => trim(timeline, from, until));
    cursor.value = 0;
    onDone();
  };
  // One stop for the tab key, since there are hundreds of words.
  const walk = (event: KeyboardEvent) => {
    const word = event.currentTarget as Element;
    const next = { ArrowLeft: word.previousElementSibling, ArrowRight: word.nextElementSibling }[event.key];
    if (next instanceof HTMLElement) next.focus();
  };
  return (
    <>
      <p class="faint" role="status">
        {["Choose the first word to keep.", "Now choose the last.", `That is ${(until - from).toFixed(1)} s.`][ends.length]}
      </p>
      <p class="transcript" dir="auto">
        {words.map((word, index) => (
          <button
            key={index}
            type="button"
            tabIndex={index === (ends.at(-1) ?? 0) ? 0 : -1}
            aria-pressed={index >= first && index <= last}
            onClick={() => choose(index)}
            onKeyDown={walk}
          >
            {word.text}
          </button>
        ))}
      </p>
      <Button kind="primary" disabled={ends.length < 2 || until - from < 1} onClick={keep}>
        Keep these words
      </Button>
    </>
  );
}

export function CaptionsPanel({ document, cursor }: Props) {
  const timeline = document.timeline.value;
  const captions = captionsOf(timeline);
  const [isTrimming, setTrimming] = useState(false);
  if (!captions.length) return null;
  return (
    <section class="card stack">
      <div class="row between">
        <h2>Captions</h2>
        {!timeline.voice && (
          <Button onClick={() => setTrimming(!isTrimming)}>{isTrimming ? "Back to captions" : "Trim by words"}</Button>
        )}
      </div>
      {isTrimming ? (
        <Trimmer document={document} cursor={cursor} onDone={() => setTrimming(false)} />
      ) : (
        <div class="captions">
          {captions.map(({ at, until, text }, index) => (
            <Field
              key={at}
              label={clock(at, 1)}
              rows={Math.min(3, text.split("\n").length)}
              value={text}
              onFocus={() => {
                cursor.value = (at + until) / 2;
              }}
              onInput={(text) => document.edit((timeline) => retype(timeline, index, text), `caption ${index}`)}
            />
          ))}
        </div>
      )}
    </section>
  );
}
