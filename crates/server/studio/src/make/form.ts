// What has been given for the next reel. It outlives a reload.
import { effect, signal } from "@preact/signals";
import type { Timeline } from "../editor/timeline";
import { kept } from "../parts/hooks";
import { slug } from "../parts/words";
import { Fault, run, type Work } from "../server/api";
import { folderOf, isPhoto, isSound, isVideo, joined, nameOf, readJson, upload } from "../server/files";
import { outcomeOf, submit } from "../server/live";

export const STYLES = ["clean", "bold", "luxury", "editorial", "minimal"] as const;
export const LINES = ["hook", "product", "brand", "price", "was", "cta"] as const;

export type Form = Record<(typeof LINES)[number], string> & {
  folder: string;
  media: string[];
  song?: string;
  /** Without it, the song's strongest part. */
  start?: number;
  duration: number;
  style: (typeof STYLES)[number];
  points: string;
  recording?: string;
  captions?: string;
  brief: string;
  count: number;
  catalogue?: string;
  /** The job that is making it. */
  job?: string;
};

const SAMPLE = ".sample";
/** In seconds. What is longer is more likely a talk than a song or a clip. */
const LONG = 8 * 60;

function blank(): Form {
  const folder = `reels/${new Date().toISOString().slice(0, 10)}-${Math.random().toString(36).slice(2, 6)}`;
  return {
    folder,
    media: [],
    duration: 15,
    style: "clean",
    hook: "",
    product: "",
    brand: "",
    price: "",
    was: "",
    cta: "",
    points: "",
    brief: "",
    count: 5,
  };
}

export const form = signal<Form>({ ...blank(), ...kept.get<Form>("form") });
effect(() => void kept.set("form", form.value));

export function change(changes: Partial<Form>) {
  form.value = { ...form.value, ...changes };
}

export function startOver() {
  form.value = blank();
}

let sample: Promise<{ photos: string[]; song: string }> | undefined;

/** Its song also stands in for one that is yet to be chosen. */
function sampleFiles() {
  sample ??= run<{ photos: string[]; song: string }>({ command: "sample", output: SAMPLE }).catch((cause) => {
    sample = undefined;
    throw cause;
  });
  return sample;
}

export async function takeSample() {
  const { photos, song } = await sampleFiles();
  const words = {
    hook: "Fresh from the kiln",
    product: "Stoneware",
    brand: "Kiln",
    price: "$24",
    was: "$32",
    cta: "kiln.example",
  };
  change({ media: photos, song, start: 0, style: "luxury", points: "Thrown by hand", ...words });
}

function lengthOf(file: File): Promise<number> {
  const player = Object.assign(document.createElement("video"), { preload: "metadata", src: URL.createObjectURL(file) });
  return new Promise<number>((resolve) => {
    player.onloadedmetadata = () => resolve(player.duration);
    player.onerror = () => resolve(0);
  }).finally(() => URL.revokeObjectURL(player.src));
}

/** Uploads `file`, and gives it its part by what it is. */
export async function take(file: File, onProgress: (share: number) => void) {
  const { name } = file;
  const isRecording = (isVideo(name) || isSound(name)) && (await lengthOf(file)) > LONG;
  const parts = {
    recording: isRecording,
    song: isSound(name),
    captions: /\.(srt|vtt|ass|sbv|json3?)$/i.test(name),
    catalogue: /\.(csv|tsv|xlsx?|ods|xml|txt)$/i.test(name),
    media: isPhoto(name) || isVideo(name),
  };
  const part = Object.entries(parts).find(([, fits]) => fits)?.[0];
  if (!part) throw new Fault(`${name} is no photo, clip, song, transcript or catalogue.`);
  const path = await upload(`${form.value.folder}/media`, file, onProgress);
  change(
    part === "media"
      ? { media: [...form.value.media, path] }
      : { [part]: path, start: part === "song" ? undefined : form.value.start },
  );
}

/** Fills the form with what a product's page has. */
export async function takePage(address: string, onJob: (id: string) => void) {
  const output = `${form.value.folder}/.page/${Date.now()}.json`;
  const job = await submit({
    command: "plan",
    media: [address],
    audio: (await sampleFiles()).song,
    every: 1,
    fit: "cover",
    output,
  });
  onJob(job);
  await outcomeOf(job);
  const { shots, overlays = [] } = await readJson<Timeline>(output);
  const photos = shots
    .flatMap((shot) => [shot, ...(shot.collage ?? [])])
    .flatMap(({ photo }) => (photo ? joined(folderOf(output), photo) : []));
  const { brand = "", product = "", price = "", was = "", cta = "" } = shots.at(-1)?.card ?? {};
  const points = overlays.flatMap(({ point }) => point ?? []).join("\n");
  change({ media: [...new Set([...form.value.media, ...photos])], brand, product, price, was, cta, points });
}

function wordsOf(given: Form) {
  const lines = LINES.filter((name) => given[name].trim()).map((name) => [name, given[name]]);
  return Object.fromEntries(lines) as Partial<Pick<Form, (typeof LINES)[number]>>;
}

export function reelRequest(given: Form): Work {
  const { media, song, start, duration, style, points, folder } = given;
  const output = `${folder}/${slug(given.product || given.hook) || "reel"}.json`;
  const point = points.split("\n").filter((line) => line.trim());
  return {
    command: "plan",
    media,
    audio: song,
    start: start ?? "auto",
    duration,
    style,
    point,
    ...wordsOf(given),
    output,
    overwrite: true,
  };
}

/** A short timeline of their own product in `style`, to draw a frame of. */
export async function styleSample(folder: string, [photo, hook]: [string, string], style: Form["style"]): Promise<string> {
  const output = `${folder}/.styles/${style}.json`;
  await run({
    command: "plan",
    media: [photo],
    audio: (await sampleFiles()).song,
    duration: 2,
    no_card: true,
    style,
    hook,
    output,
    overwrite: true,
  });
  return output;
}

export const shown = (source: string) => (source.includes("://") ? source : nameOf(source));
