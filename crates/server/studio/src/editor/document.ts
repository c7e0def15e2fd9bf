// An open timeline: its history, and keeping the file as it is on the screen.
import { batch, effect, signal } from "@preact/signals";
import { kept } from "../parts/hooks";
import { Fault, isOnline } from "../server/api";
import { read, write } from "../server/files";
import { stored, type Timeline } from "./timeline";

/** In milliseconds. Changes of one sort that come closer together are undone together. */
const ONE_STEP = 1200;
const MOST_STEPS = 200;

/** What has not reached the server yet, and the version of the file that it was made from. */
type Unsaved = { timeline: Timeline; tag: string };

export class Document {
  readonly timeline;
  /** The version of the file that was last read or written. */
  readonly tag;
  readonly state = signal<"saved" | "saving" | "conflict">("saved");
  readonly fault = signal<Fault | undefined>(undefined);
  readonly past = signal<Timeline[]>([]);
  readonly future = signal<Timeline[]>([]);
  private last = { sort: "", at: 0 };
  private writing?: Promise<void>;
  /** Texts that were sent. One may have been stored though its answer was lost. */
  private sent = new Set<string>();

  private constructor(
    readonly path: string,
    { timeline, tag }: Unsaved,
  ) {
    this.timeline = signal(timeline);
    this.tag = signal(tag);
  }

  static async open(path: string): Promise<Document> {
    const [{ text, tag }, unsaved] = [await read(path), kept.get<Unsaved>(`unsaved ${path}`)];
    const timeline: Timeline = JSON.parse(text);
    if (!Array.isArray(timeline.shots) || typeof timeline.duration !== "number") throw new Fault(`${path} is no timeline.`);
    const opened = new Document(path, unsaved ?? { timeline, tag });
    if (unsaved) opened.show(unsaved.timeline);
    return opened;
  }

  /** Saves again whenever the server is back, until what it returns is called. */
  watch() {
    const warn = (event: Event) => this.state.value !== "saved" && !this.remember() && event.preventDefault();
    addEventListener("beforeunload", warn);
    const stop = effect(() => void (isOnline.value && queueMicrotask(() => this.saved())));
    return () => {
      removeEventListener("beforeunload", warn);
      stop();
    };
  }

  edit(change: (timeline: Timeline) => void, sort = "") {
    const [next, now] = [structuredClone(this.timeline.value), Date.now()];
    change(next);
    if (!sort || sort !== this.last.sort || now - this.last.at > ONE_STEP)
      this.past.value = [...this.past.value, this.timeline.value].slice(-MOST_STEPS);
    this.last = { sort, at: now };
    this.future.value = [];
    this.show(next);
  }

  undo = () => this.step(this.past, this.future);
  redo = () => this.step(this.future, this.past);

  private step(from: typeof this.past, to: typeof this.past) {
    const timeline = from.value.at(-1);
    if (!timeline) return;
    [from.value, to.value, this.last.sort] = [from.value.slice(0, -1), [...to.value, this.timeline.value], ""];
    this.show(timeline);
  }

  private show(timeline: Timeline) {
    this.timeline.value = timeline;
    if (this.state.value === "saved") this.state.value = "saving";
    this.remember();
    this.saved();
  }

  private remember(): boolean {
    return kept.set(
      `unsaved ${this.path}`,
      this.state.value === "saved" ? undefined : { timeline: this.timeline.value, tag: this.tag.value },
    );
  }

  /** Whether the file has every change, once all that can be done for that has been. */
  async saved(): Promise<boolean> {
    this.writing ??= this.save().finally(() => {
      this.writing = undefined;
    });
    await this.writing;
    return this.state.value === "saved";
  }

  private async save() {
    try {
      while (this.state.value === "saving") await this.writeOnce();
      this.fault.value = undefined;
    } catch (cause) {
      this.fault.value = Fault.of(cause).status ? Fault.of(cause) : undefined;
    }
  }

  private async writeOnce() {
    const [timeline, text] = [this.timeline.value, stored(this.timeline.value)];
    this.sent.add(text);
    try {
      const tag = await write(this.path, text, this.tag.value);
      this.sent.clear();
      batch(() => {
        this.tag.value = tag;
        if (timeline === this.timeline.value) this.state.value = "saved";
      });
    } catch (cause) {
      if (Fault.of(cause).status !== 412) throw cause;
      const theirs = await read(this.path);
      if (this.sent.has(theirs.text)) this.tag.value = theirs.tag;
      else this.state.value = "conflict";
    }
    this.remember();
  }

  /** Ends a conflict. Taking theirs can be undone. */
  async resolve(side: "mine" | "theirs") {
    const { text, tag } = await read(this.path);
    [this.tag.value, this.state.value] = [tag, side === "mine" ? "saving" : "saved"];
    if (side === "theirs") [this.past.value, this.timeline.value] = [[...this.past.value, this.timeline.value], JSON.parse(text)];
    this.remember();
    await this.saved();
  }
}
