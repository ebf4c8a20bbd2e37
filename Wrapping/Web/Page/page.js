// The page's controls. A file's name reaches it as text alone.
import { readScan, writeResult } from "./files.js";
import { despeckle, simulate } from "./filter.js";
import { byId, show } from "./viewer.js";

const CHOICES = ["look", "strength", "exam"];
const SIMULATED = { name: "simulated scan" };

let files = [SIMULATED];
/** Only the file that is shown is kept in memory. */
let shown = { file: undefined, scan: undefined, result: undefined };
let running = new AbortController();

const chosenFile = () => files[byId("scans").selectedIndex];
const textElement = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;

/** Stops what was running. The work gets a signal, and a way to report. */
async function run(work) {
  running.abort();
  const { signal } = (running = new AbortController());
  const announce = (words) => {
    signal.throwIfAborted();
    byId("status").textContent = words;
    byId("progress").removeAttribute("value");
  };
  const onProgress = (share) => signal.aborted || (byId("progress").value = share);
  /** A failure does not keep the other files from their turn. */
  const forFile = async (step) => {
    const file = chosenFile();
    try {
      await step(file, { signal, announce, onProgress });
    } catch (error) {
      if (signal.aborted) return;
      byId("status").textContent = "";
      byId("errors").append(textElement("p", `${file.name}: ${error.message}.`));
    }
  };
  byId("errors").replaceChildren();
  document.body.dataset.state = "working";
  await work(forFile, signal);
  if (!signal.aborted) {
    byId("progress").value = byId("errors").hasChildNodes() ? 0 : 1;
    document.body.dataset.state = "ready";
  }
}

function present(file, scan = undefined, result = undefined) {
  shown = { file, scan, result };
  show(scan, result);
  byId("save").disabled = !result;
  const notes = [...(result?.notes ?? []), ...(scan?.notes ?? [])];
  byId("notes").replaceChildren(...notes.map((note) => textElement("li", sentence(note))));
}

async function filter(file, task) {
  present(file, shown.file === file ? shown.scan : undefined);
  task.announce(`Reading ${file.name}`);
  const scan = shown.scan ?? (await (file === SIMULATED ? simulate(task) : readScan(file, task)));
  task.announce(`Despeckling ${file.name}`);
  present(file, scan);
  const result = await despeckle(scan, Object.fromEntries(CHOICES.map((name) => [name, byId(name).value])), task);
  task.announce(
    `Done: ${file.name}, ${scan.width} x ${scan.height}${scan.times ? `, ${scan.times.length} frames` : ""}`,
  );
  present(file, scan, result);
}

async function save(file, task) {
  task.announce(`Saving ${file.name}`);
  const written = await writeResult(file.name, shown.scan, shown.result, task);
  task.announce(`Saved ${written.name}`);
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(written),
    download: written.name,
  });
  link.click();
  // Nothing tells a page when a download has ended.
  setTimeout(() => URL.revokeObjectURL(link.href), 600_000);
}

function refresh() {
  byId("strength-value").value = byId("strength").value;
  return run((forFile) => forFile(filter));
}

function saveAll() {
  return run(async (forFile, signal) => {
    for (let number = 0; number < files.length && !signal.aborted; ++number) {
      byId("scans").selectedIndex = number;
      await forFile(async (file, task) => {
        await filter(file, task);
        await save(file, task);
      });
    }
  });
}

function open(given) {
  if (!given.length) return;
  files = [...given];
  byId("scans").replaceChildren(...files.map(({ name }) => textElement("option", name)));
  byId("save-all").hidden = files.length < 2;
  refresh();
}

for (const { name, choices, range, default: value, help } of JSON.parse(byId("options").textContent)) {
  if (!CHOICES.includes(name)) continue;
  if (choices) byId(name).replaceChildren(...choices.map((choice) => textElement("option", choice)));
  else Object.assign(byId(name), { min: range[0], max: range[1] });
  // A person is looking.
  byId(name).value = name === "look" ? "natural" : value;
  byId(name).onchange = refresh;
  byId(`${name}-help`).textContent = help;
}
byId("scans").onchange = refresh;
byId("save").onclick = () => run((forFile) => forFile(save));
byId("save-all").onclick = saveAll;
byId("open").onclick = () => byId("files").click();
byId("files").onchange = () => {
  open(byId("files").files);
  // So that the same file can be chosen again.
  byId("files").value = "";
};
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (/** @type {DragEvent} */ event) => {
    event.preventDefault();
    document.body.classList.toggle("dragged", type === "dragover");
    if (type === "drop") open(event.dataTransfer.files);
  });
}
open(files);
