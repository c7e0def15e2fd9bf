import { useEffect, useRef } from "preact/hooks";
import WaveSurfer from "wavesurfer.js";

/** The page's own, which lets the library add its style. */
const NONCE = document.querySelector("script")?.nonce;

export function Waveform({ url, onReady }: { url: string; onReady?: (seconds: number) => void }) {
  const own = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!own.current) return;
    const colour = getComputedStyle(own.current).color;
    const look = {
      height: "auto",
      barWidth: 2,
      barGap: 1,
      barRadius: 2,
      cursorWidth: 0,
      waveColor: colour,
      progressColor: colour,
    } as const;
    const wave = WaveSurfer.create({ container: own.current, interact: false, normalize: true, cspNonce: NONCE, ...look });
    wave.on("decode", (seconds) => onReady?.(seconds));
    // A browser reads fewer kinds of sound than the server. Then there is only no picture of it.
    wave.load(url).catch(() => {});
    return () => wave.destroy();
  }, [url]);
  return <div ref={own} class="wave" aria-hidden="true" />;
}
