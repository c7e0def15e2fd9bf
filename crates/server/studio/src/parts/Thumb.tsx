// Each picture is work for the server, so only those that stay on the screen are asked for, and few at once.
import { useEffect, useRef, useState } from "preact/hooks";
import { isOnline } from "../server/api";

const AT_ONCE = 2;
/** In milliseconds. What is scrolled past faster is never fetched. */
const DWELL = 120;

const seen = new Set<string>();
const waiting = new Set<() => Promise<void>>();
let running = 0;

function next() {
  for (const load of waiting) {
    if (running >= AT_ONCE) return;
    waiting.delete(load);
    running++;
    load().finally(() => {
      running--;
      next();
    });
  }
}

const watchers = new WeakMap<Element, (isVisible: boolean) => void>();
const observer = new IntersectionObserver((entries) => {
  for (const entry of entries) watchers.get(entry.target)?.(entry.isIntersecting);
});

export function Thumb({ src }: { src?: string }) {
  const own = useRef<HTMLSpanElement>(null);
  const [shown, show] = useState<string>();
  const mayLoad = isOnline.value;
  useEffect(() => {
    const element = own.current;
    if (!element || !src || !mayLoad) return;
    if (seen.has(src)) return show(src);
    let [timer, isWanted] = [0, true];
    const load = async () => {
      const image = Object.assign(new Image(), { src });
      await image.decode().then(
        () => seen.add(src),
        () => {},
      );
      if (isWanted && seen.has(src)) show(src);
    };
    const forget = () => {
      clearTimeout(timer);
      waiting.delete(load);
    };
    watchers.set(element, (isVisible) => {
      forget();
      if (isVisible) timer = window.setTimeout(() => waiting.add(load) && next(), DWELL);
    });
    observer.observe(element);
    return () => {
      isWanted = false;
      forget();
      observer.unobserve(element);
    };
  }, [src, mayLoad]);
  return (
    <span ref={own} class="thumb" style={{ "--picture": shown && `url("${shown}")` }}>
      {shown && <img src={shown} alt="" draggable={false} />}
    </span>
  );
}
