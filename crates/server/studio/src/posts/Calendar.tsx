import { useState } from "preact/hooks";
import { Button, Heading, IconButton, Notice } from "../parts/controls";
import { drag, useAction, useLoaded } from "../parts/hooks";
import { capital, clamp, dayOf, hourOf, whenOf } from "../parts/words";
import { api, byId, got, type Post } from "../server/api";
import { postNews, refreshPosts } from "../server/live";
import { PostDialog } from "./PostDialog";

/** How many hours of its day a post's card covers. */
const CARD_HOURS = 2;

const timeOf = (post: Post) => new Date(post.posted_at ?? post.at ?? 0);
const hoursOf = (time: Date) => time.getHours() + time.getMinutes() / 60;
const isMovable = (post: Post) => post.state === "draft" || post.state === "scheduled";

/** Midnight, so many days from today. */
function day(offset: number): Date {
  const now = new Date();
  return new Date(now.getFullYear(), now.getMonth(), now.getDate() + offset);
}

async function posts(query: { state?: Post["state"]; from?: string; until?: string }) {
  return (await got(api.GET("/api/v1/posts", { params: { query: { limit: 1000, ...query } } }))).posts;
}

function Failure({ post }: { post: Post }) {
  const { act, isBusy, fault } = useAction();
  const run = (work: () => Promise<unknown>) => () => act(() => work().then(refreshPosts));
  const [id, isInDoubt] = [byId(post.id), post.state === "review"];
  return (
    <li class="card stack">
      <div class="row between">
        <strong class="name" dir="auto">
          {post.title} <span class="faint">to {post.account}</span>
        </strong>
        <span class={`state ${post.state}`}>
          {post.state === "retrying" && post.due
            ? `Next try ${hourOf(new Date(post.due))}`
            : isInDoubt
              ? "May have gone out"
              : "Failed"}
        </span>
      </div>
      <Notice of={fault ?? post.error?.replace(/: look, and then .*/, ", so look there first.")} />
      <div class="row end">
        <Button kind="quiet" disabled={isBusy} onClick={run(() => api.DELETE("/api/v1/posts/{id}", id))}>
          Do not post it
        </Button>
        {isInDoubt && (
          <Button disabled={isBusy} onClick={run(() => api.POST("/api/v1/posts/{id}/confirm", id))}>
            It is there
          </Button>
        )}
        <Button disabled={isBusy} onClick={run(() => api.POST("/api/v1/posts/{id}/retry", id))}>
          {isInDoubt ? "It is not: retry" : "Retry"}
        </Button>
      </div>
    </li>
  );
}

/** Where a pointer would drop `post`. On a phone days are lists, and it keeps its hour. */
function dropTime({ clientX, clientY }: PointerEvent, post: Post, grip: number): Date | undefined {
  const column = document.elementsFromPoint(clientX, clientY).find((element) => element.matches("[data-day]"));
  const hours = column?.querySelector("ul");
  if (!(column instanceof HTMLElement) || !hours) return;
  const [time, box] = [day(Number(column.dataset.day)), hours.getBoundingClientRect()];
  const hour =
    getComputedStyle(hours).position === "relative"
      ? clamp(Math.round((48 * (clientY - grip - box.top)) / box.height) / 2, 0, 23.5)
      : hoursOf(timeOf(post));
  time.setHours(0, Math.round(60 * hour));
  return time;
}

export function Calendar() {
  const [first, setFirst] = useState(0);
  const week = useLoaded(
    () => posts({ from: day(first).toISOString(), until: day(first + 7).toISOString() }),
    [first, postNews.value],
  );
  const failures = useLoaded(
    async () => (await Promise.all((["review", "error", "retrying"] as const).map((state) => posts({ state })))).flat(),
    [postNews.value],
  );
  const [held, hold] = useState<{ id: string; time?: Date; shift: string }>();
  const [editing, edit] = useState<Post>();
  const { act, fault } = useAction();
  const shown = (week.value ?? [])
    .filter((post) => post.state !== "deleted")
    .sort((a, b) => timeOf(a).getTime() - timeOf(b).getTime());

  function grab(start: PointerEvent, post: Post) {
    const grip = start.clientY - (start.currentTarget as Element).getBoundingClientRect().top;
    let time: Date | undefined;
    const move = (event: PointerEvent) => {
      time = dropTime(event, post, grip);
      hold({ id: post.id, time, shift: `${event.pageX - start.pageX}px ${event.pageY - start.pageY}px` });
    };
    drag(start, move, (isDropped) => {
      const at = time?.toISOString();
      hold(undefined);
      if (isDropped && at) act(() => api.PATCH("/api/v1/posts/{id}", { ...byId(post.id), body: { at } }).then(refreshPosts));
    });
  }
  function cards(offset: number) {
    let free = 0;
    return shown
      .filter((post) => timeOf(post) >= day(offset) && timeOf(post) < day(offset + 1))
      .map((post) => {
        // Cards that would cover each other follow each other.
        const hour = Math.max(free, Math.min(hoursOf(timeOf(post)), 24 - CARD_HOURS));
        free = hour + CARD_HOURS;
        const own = held?.id === post.id ? held : undefined;
        const face = (
          <>
            <span>
              {own?.time ? whenOf(own.time) : hourOf(timeOf(post))} · {post.account} · {capital(post.state)}
            </span>
            <strong dir="auto">{post.title}</strong>
          </>
        );
        return (
          <li key={post.id} class={`post ${post.state} ${own ? "held" : ""}`} style={{ "--hour": hour, translate: own?.shift }}>
            {isMovable(post) ? (
              <button type="button" onClick={() => edit(post)} onPointerDown={(event) => grab(event, post)}>
                {face}
              </button>
            ) : (
              <a href={post.url?.startsWith("http") ? post.url : undefined} target="_blank" rel="noreferrer">
                {face}
              </a>
            )}
          </li>
        );
      });
  }
  return (
    <div class="stack roomy">
      <Heading
        title="Calendar"
        about={`${dayOf(day(first))} to ${dayOf(day(first + 6))}. ${shown.length ? "Drag a post to another time." : "Nothing is planned."}`}
      >
        <IconButton icon="left" label="The week before" onClick={() => setFirst(first - 7)} />
        <Button onClick={() => setFirst(0)}>Today</Button>
        <IconButton icon="right" label="The week after" onClick={() => setFirst(first + 7)} />
      </Heading>
      <Notice of={fault?.field === "at" ? "That time has passed." : (fault ?? week.fault)} />
      {Boolean(failures.value?.length) && (
        <ul class="failures" aria-label="Failures">
          {failures.value?.map((post) => (
            <Failure key={post.id} post={post} />
          ))}
        </ul>
      )}
      <div class="card week">
        <div class="hours" aria-hidden="true">
          {[0, 3, 6, 9, 12, 15, 18, 21].map((hour) => (
            <span key={hour}>{new Date(2000, 0, 1, hour).toLocaleTimeString([], { hour: "numeric" })}</span>
          ))}
        </div>
        {[0, 1, 2, 3, 4, 5, 6].map((place) => (
          <section key={place} data-day={first + place} class={first + place === 0 ? "today" : ""}>
            <h2>{dayOf(day(first + place))}</h2>
            <ul>{cards(first + place)}</ul>
          </section>
        ))}
      </div>
      {editing && <PostDialog posts={[editing]} onClose={() => edit(undefined)} />}
    </div>
  );
}
