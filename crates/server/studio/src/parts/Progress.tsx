import { api, got, type Job, type Work } from "../server/api";
import { cancel, isOver, jobs } from "../server/live";
import { Button } from "./controls";
import { useLoaded } from "./hooks";
import { capital } from "./words";

/** When each job's stage was first seen, and how far it was then. */
const sightings = new Map<string, { stage: string | null; at: number; progress: number }>();
/** After these nothing else comes, so their own pace tells the rest. */
const LAST_STAGES = ["rendering", "making"];

function secondsLeft(job: Job, estimate?: number): number | undefined {
  const now = Date.now();
  if (sightings.get(job.id)?.stage !== job.stage) sightings.set(job.id, { stage: job.stage, at: now, progress: job.progress });
  const { at = now, progress = 0 } = sightings.get(job.id) ?? {};
  const ofStage = job.progress > progress ? ((now - at) / 1000 / (job.progress - progress)) * (1 - job.progress) : undefined;
  const ofJob = estimate && estimate - (job.started_at ? (now - Date.parse(job.started_at)) / 1000 : 0);
  return ofStage !== undefined && LAST_STAGES.includes(job.stage ?? "")
    ? ofStage
    : Math.max(ofJob ?? 0, ofStage ?? 0) || undefined;
}

/** How far a job has come, while it has not ended. */
export function Progress({ id }: { id?: string }) {
  const job = jobs.value.find((job) => job.id === id && !isOver(job));
  const estimate = useLoaded(() => job && got(api.POST("/api/v1/estimate", { body: job.request as Work })), [job?.id]);
  if (!job) return null;
  const left = secondsLeft(job, estimate.value?.seconds);
  const doing =
    job.state === "queued" ? `Waiting${job.place ? `, number ${job.place} in line` : ""}` : capital(job.stage ?? "starting");
  return (
    <div class="progress">
      <div>
        <span>{doing}</span>
        {left !== undefined && (
          <span class="faint">about {left < 90 ? `${Math.ceil(left)} s` : `${Math.round(left / 60)} min`} left</span>
        )}
        <progress value={job.progress} aria-label={doing} />
      </div>
      <Button kind="quiet" onClick={() => cancel(job.id).catch(() => {})}>
        Cancel
      </Button>
    </div>
  );
}
