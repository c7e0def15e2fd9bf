import { Button, Field, Slider } from "../parts/controls";
import { isPhoto, isVideo } from "../server/files";
import { Go, Section, Styles } from "./choices";
import { change, form, shown } from "./form";
import type { Starter } from "./Make";

export function ShortsForm({ start, isBusy, fault }: Starter) {
  const { recording = "", captions, brief, count, style, media, folder } = form.value;
  const make = () =>
    start({
      command: "shorts",
      source: recording,
      captions,
      brief: brief.trim() || undefined,
      count,
      style,
      image: media.find(isPhoto),
      output: `${folder}/shorts`,
      overwrite: true,
    });
  const takeAsFootage = () =>
    change({ recording: undefined, ...(isVideo(recording) ? { media: [...media, recording] } : { song: recording }) });
  return (
    <>
      <Section title="Recording">
        <div class="row between">
          <span class="name">{shown(recording)}</span>
          <Button kind="quiet" onClick={takeAsFootage}>
            Use it in a reel instead
          </Button>
        </div>
        <p class="faint">
          {captions
            ? `Its words come from ${shown(captions)}.`
            : "It will be transcribed here. Drop its captions too, if you have them, to save the wait."}
        </p>
        <Field
          label="What should they be about?"
          placeholder="Leave it empty for the best moments"
          value={brief}
          onInput={(brief) => change({ brief })}
        />
        <Slider
          label="How many"
          shown={`up to ${count}`}
          value={count}
          range={[1, 12, 1]}
          onInput={(count) => change({ count })}
        />
      </Section>
      <Styles />
      <Go label="Make the shorts" isBusy={isBusy} fault={fault} onClick={make} />
    </>
  );
}
