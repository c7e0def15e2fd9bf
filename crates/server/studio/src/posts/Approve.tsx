import { useRef, useState } from "preact/hooks";
import { Button, Empty, Heading, Icon, Notice } from "../parts/controls";
import { link, useAction, useKeys } from "../parts/hooks";
import { Thumb } from "../parts/Thumb";
import { capital, clock, counted, whenOf } from "../parts/words";
import { api, byId, type Post } from "../server/api";
import { frameUrl } from "../server/files";
import { drafts, refreshPosts } from "../server/live";
import { PostDialog } from "./PostDialog";

/** What has been decided goes from the page at once, so that no second key can hit it. */
async function decide(posts: Post[], isYes: boolean) {
  const ids = posts.map(({ id }) => id);
  if (isYes) await api.POST("/api/v1/posts/approve", { body: { ids } });
  else await Promise.all(ids.map((id) => api.DELETE("/api/v1/posts/{id}", byId(id))));
  drafts.value = drafts.value?.filter(({ id }) => !ids.includes(id));
  refreshPosts();
}

function Waiting({ posts, first, isCurrent, onFocus }: { posts: Post[]; first: Post; isCurrent: boolean; onFocus: () => void }) {
  const [isPlaying, setPlaying] = useState(false);
  const [isEditing, setEditing] = useState(false);
  const { act, isBusy, fault } = useAction();
  const deeds: Record<string, () => void> = {
    a: () => act(() => decide(posts, true)),
    r: () => act(() => decide(posts, false)),
    e: () => setEditing(true),
    p: () => setPlaying(true),
  };
  useKeys((event) => {
    if (
      !isCurrent ||
      isBusy ||
      event.repeat ||
      event.ctrlKey ||
      event.metaKey ||
      event.altKey ||
      !Object.hasOwn(deeds, event.key)
    )
      return;
    event.preventDefault();
    deeds[event.key]?.();
  });
  const { title, score, kind, reason, duration = 0, file = "" } = first;
  const captions = [...new Set(posts.map(({ caption }) => caption))];
  return (
    <li class="card waiting" aria-current={isCurrent} onFocusIn={onFocus} onPointerDown={onFocus}>
      <div class="clip">
        {isPlaying ? (
          <video src={`/api/v1/posts/${first.id}/video`} controls autoPlay playsInline />
        ) : (
          <button type="button" aria-label={`Play ${title}`} onClick={deeds.p}>
            <Thumb src={frameUrl(file, 480, 0.8, first.id)} />
            <Icon name="play" />
          </button>
        )}
      </div>
      <div class="stack about">
        <h2 dir="auto">{title}</h2>
        <div class="row">
          {typeof score === "number" && <span class="state done">{score.toFixed(1)} of 10</span>}
          {kind && <span class="state">{capital(kind)}</span>}
          <span class="state">{clock(duration)}</span>
        </div>
        {reason && <p class="faint">{capital(reason)}.</p>}
      </div>
      <div class="stack copy">
        {captions.map((caption) => (
          <div key={caption} class="stack tight">
            {caption && <blockquote dir="auto">{caption}</blockquote>}
            {posts
              .filter((post) => post.caption === caption)
              .map(({ id, account, at, error, first_comment, privacy }) => (
                <div key={id}>
                  <strong>{account}</strong>{" "}
                  <span class="faint">
                    {[at ? whenOf(at) : "as soon as you approve", privacy, first_comment && `first comment: ${first_comment}`]
                      .filter(Boolean)
                      .join(" · ")}
                  </span>
                  <Notice of={error} isWarning />
                </div>
              ))}
          </div>
        ))}
        <Notice of={fault} />
      </div>
      <div class="row deeds">
        <button type="button" disabled={isBusy} aria-keyshortcuts="r" onClick={deeds.r}>
          Reject
        </button>
        <button type="button" disabled={isBusy} aria-keyshortcuts="e" onClick={deeds.e}>
          Edit
        </button>
        <button type="button" class="primary" disabled={isBusy} aria-keyshortcuts="a" onClick={deeds.a}>
          Approve
        </button>
      </div>
      {isEditing && <PostDialog posts={posts} onClose={() => setEditing(false)} />}
    </li>
  );
}

export function Approve() {
  const list = useRef<HTMLUListElement>(null);
  const byVideo = new Map<string, Post[]>();
  // Only posts of the same bytes may share a player.
  for (const post of drafts.value ?? []) byVideo.set(post.hash, [...(byVideo.get(post.hash) ?? []), post]);
  const videos = [...byVideo.values()];
  const [wanted, want] = useState(0);
  const current = Math.min(wanted, videos.length - 1);
  const { act, isBusy, fault } = useAction();
  useKeys(({ key }) =>
    list.current?.children[current + ({ j: 1, k: -1 }[key] ?? Number.NaN)]?.querySelector<HTMLElement>("button, video")?.focus(),
  );
  const all = (isYes: boolean) => () => act(() => decide(videos.flat(), isYes));
  return (
    <div class="stack roomy column">
      <Heading title="Approve" about={videos.length ? `${counted(videos.length, "video")} to decide on` : undefined}>
        {videos.length > 1 && (
          <>
            <Button kind="quiet" disabled={isBusy} onClick={() => confirm("Reject them all?") && all(false)()}>
              Reject all
            </Button>
            <Button disabled={isBusy} onClick={all(true)}>
              Approve all
            </Button>
          </>
        )}
      </Heading>
      <Notice of={fault} />
      {drafts.value?.length === 0 && (
        <Empty icon="approve" title="Nothing is waiting">
          <p>Whatever you or an assistant want to publish comes here first.</p>
          <a class="button" href={link("calendar")}>
            See the calendar
          </a>
        </Empty>
      )}
      <ul ref={list} class="stack">
        {videos.map(
          (posts, index) =>
            posts[0] && (
              <Waiting
                key={posts[0].hash}
                posts={posts}
                first={posts[0]}
                isCurrent={index === current}
                onFocus={() => want(index)}
              />
            ),
        )}
      </ul>
      {videos.length > 0 && (
        <p class="faint keys">
          <kbd>A</kbd> approve <kbd>R</kbd> reject <kbd>E</kbd> edit <kbd>P</kbd> play <kbd>J</kbd> <kbd>K</kbd> next and back
        </p>
      )}
    </div>
  );
}
