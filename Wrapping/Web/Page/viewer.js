// Shows a scan, its result and what was removed, and plays a clip.
import { durationOf } from "./clips.js";
import { frameOf, removedOf, rgbaOf } from "./pixels.js";

/** @returns {any} */
export const byId = (id) => document.getElementById(id);

let scan;
let result;
let timer;

function draw() {
  const views = byId("views").querySelector(":checked").value.split(" ");
  const number = Number(byId("frame").value);
  const [before, after] = [scan, result].map((of) => of && rgbaOf(frameOf(scan, of.data, number), scan.channels));
  const pictures = { before, after, removed: after && views.includes("removed") && removedOf(before, after) };
  for (const [view, rgba] of Object.entries(pictures)) {
    byId(view).hidden = !views.includes(view);
    const canvas = Object.assign(byId(view).querySelector("canvas"), { width: scan?.width, height: scan?.height });
    if (rgba) canvas.getContext("2d").putImageData(new ImageData(rgba, scan.width), 0, 0);
  }
  byId("frame-value").value = `${number + 1} of ${scan?.times?.length}`;
}

function play(isPlaying) {
  clearTimeout(timer);
  timer = undefined;
  byId("play").textContent = isPlaying ? "Pause" : "Play";
  let due = performance.now();
  const wait = () => {
    due = Math.max(due + durationOf(scan.times, Number(byId("frame").value)) / 1000, performance.now());
    timer = setTimeout(advance, due - performance.now());
  };
  const advance = () => {
    byId("frame").value = (Number(byId("frame").value) + 1) % scan.times.length;
    draw();
    wait();
  };
  if (isPlaying) wait();
}

/** Either may be missing. */
export function show(newScan, newResult) {
  if (newScan !== scan) {
    play(false);
    Object.assign(byId("frame"), { max: (newScan?.times?.length ?? 1) - 1, value: 0 });
  }
  [scan, result] = [newScan, newResult];
  byId("pictures").hidden = !scan;
  byId("player").hidden = !scan?.times;
  if (scan) byId("pictures").style.setProperty("--shape", (scan.width * (scan.pixelShape ?? 1)) / scan.height);
  draw();
}

byId("views").onchange = byId("frame").oninput = draw;
byId("play").onclick = () => play(timer === undefined);
