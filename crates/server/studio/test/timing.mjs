// Measures how soon a change shows, how soon a draft plays, and how a long list scrolls.
import { linkSync, mkdirSync } from "node:fs";
import { serve, until, visit } from "./rig.mjs";

const { browser, page } = await visit(await serve());
const median = (times) => (times.sort((a, b) => a - b)[times.length >> 1] / 1000).toFixed(2);
const shown = () => page.locator(".screen img").getAttribute("data-of");
async function timed(change, isDone) {
  // Whatever the last change has set off is over by then.
  await page.waitForTimeout(2800);
  const before = await shown();
  await change();
  await page.waitForFunction(isDone, before, { polling: "raf" });
  return page.evaluate(() => window.answered - window.asked);
}
// Both times are taken in the page: from the user's event, until the picture has loaded or the video plays.
await page.evaluate(() => {
  const events = { input: "asked", click: "asked", load: "answered", playing: "answered" };
  for (const [event, name] of Object.entries(events))
    document.addEventListener(event, () => Object.assign(window, { [name]: performance.now() }), true);
});
const isNew = (before) => document.querySelector(".screen img").dataset.of !== before && window.answered > window.asked;
const isPlaying = () => !document.querySelector("video").hidden && window.answered > window.asked;

await page.getByRole("button", { name: "Make the sample reel" }).click();
await page.locator(".sound canvas").first().waitFor();
const [framing, words, drafts] = [[], [], []];
for (const round of [1, 2, 3]) {
  framing.push(await timed(() => page.getByLabel("Zoom").fill(`1.${round}`), isNew));
  await page.getByLabel("Opening words").focus();
  words.push(await timed(() => page.getByLabel("Opening words").fill("New in".padEnd(6 + round, "!")), isNew));
  drafts.push(await timed(() => page.getByRole("button", { name: "Play" }).click(), isPlaying));
  await page.getByRole("button", { name: "Pause" }).click();
}
console.log(`The frame shows ${median(framing)} s after a change of framing, and ${median(words)} s after one of words.`);
console.log(`A draft of 15 s plays after ${median(drafts)} s.`);

mkdirSync("workspace/many");
const draft = decodeURIComponent((await page.locator("video").getAttribute("src")).replace(/.*files\/|\?.*/g, ""));
for (let number = 0; number < 1000; number++) linkSync(`workspace/${draft}`, `workspace/many/${number}.mp4`);
await page.getByRole("link", { name: "Reels" }).click();
await until(async () => (await page.locator(".reels li").count()) > 1000);
const gaps = await page.evaluate(async () => {
  const times = [];
  for (let frame = 0; frame < 300; frame++) {
    scrollBy(0, 150);
    times.push(await new Promise(requestAnimationFrame));
  }
  return times.slice(1).map((time, index) => time - times[index]);
});
console.log(
  `While 1,000 reels scroll, 95% of frames take at most ${gaps.sort((a, b) => a - b)[Math.floor(0.95 * gaps.length)].toFixed(0)} ms.`,
);
await browser.close();
process.exit();
