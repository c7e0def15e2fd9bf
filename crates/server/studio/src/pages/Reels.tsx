import { useState } from "preact/hooks";
import { Button, Dialog, Empty, Heading, Notice } from "../parts/controls";
import { link, useLoaded } from "../parts/hooks";
import { Thumb } from "../parts/Thumb";
import { counted, dayOf, titleOf } from "../parts/words";
import { PublishDialog } from "../posts/PublishDialog";
import { api, got, type Reel } from "../server/api";
import { fileUrl, frameUrl, nameOf, readJson, stemOf } from "../server/files";
import { fileNews } from "../server/live";

type Short = { name: string; hook: string; kind: string; score: number; reason: string };
type Report = { products: { handle: string; product: string; error?: string | null }[] };

async function load(folder: string) {
  const { reels } = await got(api.GET("/api/v1/reels", { params: { query: { folder } } }));
  const has = new Set(
    folder
      ? (
          (await got(api.GET("/api/v1/files/{path}", { params: { path: { path: folder } } }))) as { files: { name: string }[] }
        ).files.map(({ name }) => name)
      : [],
  );
  const beside = <T,>(name: string) => (has.has(name) ? readJson<T>(`${folder}/${name}`) : undefined);
  const [list, report] = await Promise.all([beside<{ shorts: Short[] }>("shorts.json"), beside<Report>("report.json")]);
  const shorts = new Map(list?.shorts.map((short) => [short.name, short]));
  // A short's name starts with its rank.
  if (list) reels.sort((a, b) => (a.video ?? "").localeCompare(b.video ?? ""));
  return { reels, shorts, failed: report?.products.filter(({ error }) => error) ?? [] };
}

/** All reels, or those of one `folder` of shorts or of a batch. */
export function Reels({ folder }: { folder: string }) {
  const { value, fault } = useLoaded(() => load(folder), [fileNews.value]);
  const [watching, watch] = useState<string>();
  const [publishing, publish] = useState<string>();
  const card = ({ video, timeline, modified }: Reel) => {
    const file = video ?? timeline ?? "";
    const short = value?.shorts.get(stemOf(nameOf(file)));
    const face = (
      <>
        <Thumb src={frameUrl(file, 400, 0.8, modified)} />
        <strong dir="auto">{short?.hook ?? titleOf(file)}</strong>
        <span class="faint">
          {short
            ? `${short.score.toFixed(1)} · ${short.kind}: ${short.reason}`
            : `${dayOf(new Date(1000 * modified))}${video ? "" : " · not rendered"}`}
        </span>
      </>
    );
    return (
      <li key={file}>
        {timeline ? (
          <a href={link("edit", timeline)}>{face}</a>
        ) : (
          <button type="button" onClick={() => watch(file)}>
            {face}
          </button>
        )}
      </li>
    );
  };
  const count = value?.reels.length;
  return (
    <div class="stack roomy">
      <Heading title={value?.shorts.size ? "Shorts" : "Reels"} about={count ? counted(count, "video") : undefined}>
        {folder && Boolean(count) && (
          <Button kind="primary" onClick={() => publish(folder)}>
            Publish all…
          </Button>
        )}
      </Heading>
      <Notice of={fault} />
      {value?.failed.slice(0, 20).map(({ handle, product, error }) => (
        <Notice key={handle} of={`${product || handle}: ${error}`} />
      ))}
      {count === 0 && (
        <Empty icon="reels" title="No reels yet">
          <p>What you make shows here, and so does every video in the workspace.</p>
          <a class="button primary" href={link("make")}>
            Make a reel
          </a>
        </Empty>
      )}
      <ul class="reels">{value?.reels.map(card)}</ul>
      {watching && !publishing && (
        <Dialog title={titleOf(watching)} onClose={() => watch(undefined)}>
          <video class="watched" src={fileUrl(watching)} controls autoPlay playsInline />
          <div class="row end">
            <a class="button" href={fileUrl(watching)} download>
              Download
            </a>
            <Button kind="primary" onClick={() => publish(watching)}>
              Publish…
            </Button>
          </div>
        </Dialog>
      )}
      {publishing && (
        <PublishDialog file={publishing} isFolder={publishing === folder} caption="" onClose={() => publish(undefined)} />
      )}
    </div>
  );
}
