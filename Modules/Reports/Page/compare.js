const [input, ...results] = data.trials;
// The part of the picture that every canvas shows: its centre in shares of the picture, and its magnification.
const view = { x: 0.5, y: 0.5, zoom: 1 };
let chosen = results.find((trial) => trial.method === data.automatic) ?? results[0];
let row = 0;

const selectById = (id) => /** @type {HTMLSelectElement} */ (byId(id));
const rounded = (value) => (value === null ? "" : value.toFixed(Math.abs(value) >= 100 ? 0 : Math.abs(value) >= 2 ? 2 : 3));

async function load(trial) {
  trial.image = await decode(trial.picture);
  trial.removedImage = trial.removed && (await decode(trial.removed));
  const context = blankLike(trial.image);
  context.drawImage(trial.image, 0, 0);
  const rgba = context.getImageData(0, 0, trial.image.width, trial.image.height).data;
  trial.levels = Uint8Array.from({ length: rgba.length / 4 }, (_, k) => (77 * rgba[4 * k] + 150 * rgba[4 * k + 1] + 29 * rgba[4 * k + 2]) >> 8);
}

function paint(canvas, trial, from = 0) {
  const context = canvas.getContext("2d");
  const [width, height] = [canvas.width * view.zoom, canvas.height * view.zoom];
  const [left, top] = [canvas.width / 2 - view.x * width, canvas.height / 2 - view.y * height];
  context.save();
  context.beginPath();
  context.rect(from * canvas.width, 0, canvas.width, canvas.height);
  context.clip();
  context.imageSmoothingEnabled = view.zoom < 2;
  context.drawImage((inputById("removed").checked && trial.removedImage) || trial.image, left, top, width, height);
  if (canvas.id === "wipe") {
    context.fillStyle = "#4cc2ff";
    context.fillRect(from * canvas.width - 1, 0, from > 0 ? 2 : 0, canvas.height);
    for (const x of [0, canvas.width - 14]) context.fillRect(x, top + ((row + 0.5) / input.image.height) * height - 1, 14, 2);
  }
  context.restore();
}

function drawProfile() {
  const svg = byId("profile");
  const { width } = input.image;
  const first = Math.floor((view.x - 0.5 / view.zoom) * width);
  const count = Math.min(Math.ceil(width / view.zoom), width - first);
  const yOf = (level) => 208 - level * 0.78;
  svg.replaceChildren();
  byId("profile-title").textContent = `Row ${row}: the input in grey, ${chosen.method} in blue`;
  for (const level of [0, 64, 128, 192, 255]) {
    add(svg, "line", { x1: 34, x2: 634, y1: yOf(level), y2: yOf(level) });
    add(svg, "text", { x: 28, y: yOf(level) + 4, "text-anchor": "end" }, String(level));
  }
  for (const trial of [input, chosen]) {
    const points = Array.from({ length: count }, (_, k) => `${34 + (600 * k) / count},${yOf(trial.levels[row * width + first + k])}`);
    add(svg, "polyline", { points: points.join(" "), class: trial === input ? "" : "chosen" });
  }
}

function drawPlot() {
  const svg = byId("plot");
  const measure = selectById("measure").value;
  const shown = results.filter((trial) => Number.isFinite(trial.scores[measure]));
  svg.replaceChildren();
  if (shown.length === 0) return;
  const values = shown.map((trial) => trial.scores[measure]);
  const decades = shown.map((trial) => Math.log10(trial.ms));
  const [lowest, span] = [Math.min(...values), Math.max(...values) - Math.min(...values) || 1];
  const [first, last] = [Math.floor(Math.min(...decades)), Math.floor(Math.max(...decades)) + 1];
  const xOf = (decade) => 56 + (520 * (decade - first)) / (last - first);
  const yOf = (value) => 305 - (290 * (value - lowest)) / span;
  for (let decade = first; decade <= last; ++decade) {
    add(svg, "line", { x1: xOf(decade), x2: xOf(decade), y1: 8, y2: 315 });
    add(svg, "text", { x: xOf(decade), y: 331, "text-anchor": "middle" }, `${10 ** decade} ms`);
  }
  for (const value of [0, 0.25, 0.5, 0.75, 1].map((share) => lowest + share * span)) {
    add(svg, "text", { x: 48, y: yOf(value) + 4, "text-anchor": "end" }, rounded(value));
  }
  const labels = [];
  for (const trial of shown.sort((a, b) => Number(b === chosen) - Number(a === chosen))) {
    const [x, y, style] = [xOf(Math.log10(trial.ms)), yOf(trial.scores[measure]), trial === chosen ? "chosen" : ""];
    const dot = add(svg, "circle", { cx: x, cy: y, r: 4, class: style });
    add(dot, "title", {}, trial.method);
    dot.onclick = () => choose(trial);
    // A name that would cover another is left to the tooltip.
    const end = x + 10 + 6 * trial.method.length;
    if (labels.every((label) => Math.abs(label.y - y) > 10 || label.end < x || end < label.x)) {
      labels.push({ x, y, end });
      add(svg, "text", { x: x + 7, y: y + 4, class: style }, trial.method);
    }
  }
}

function drawPictures() {
  view.zoom = Math.min(Math.max(view.zoom, 1), 32);
  for (const axis of ["x", "y"]) view[axis] = Math.min(Math.max(view[axis], 0.5 / view.zoom), 1 - 0.5 / view.zoom);
  for (const trial of data.trials) paint(trial.canvas, trial);
  paint(byId("wipe"), input);
  paint(byId("wipe"), chosen, inputById("slider").valueAsNumber / 100);
  drawProfile();
}

function choose(trial) {
  chosen = trial === input ? chosen : trial;
  selectById("method").value = chosen.method;
  for (const other of data.trials) {
    for (const element of [other.line, other.canvas.parentNode]) element.classList.toggle("chosen", other === chosen);
  }
  drawPictures();
  drawPlot();
}

function zoomBy(factor, x = 0, y = 0) {
  const zoom = Math.min(Math.max(view.zoom * factor, 1), 32);
  const shift = 1 / view.zoom - 1 / zoom;
  Object.assign(view, { x: view.x + x * shift, y: view.y + y * shift, zoom });
  drawPictures();
}

function makeInteractive(canvas, trial) {
  canvas.width = 720;
  canvas.height = Math.min(Math.max((720 * input.image.height * (data.aspect || 1)) / input.image.width, 180), 1440);
  const fromCentre = (event) => [event.offsetX / canvas.clientWidth - 0.5, event.offsetY / canvas.clientHeight - 0.5];
  let travelled = 0;
  canvas.onwheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoomBy(event.deltaY < 0 ? 1.25 : 0.8, ...fromCentre(event));
  };
  canvas.onpointerdown = (event) => {
    travelled = 0;
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (!canvas.hasPointerCapture(event.pointerId)) return;
    travelled += Math.hypot(event.movementX, event.movementY);
    view.x -= event.movementX / canvas.clientWidth / view.zoom;
    view.y -= event.movementY / canvas.clientHeight / view.zoom;
    drawPictures();
  };
  canvas.onclick = (event) => {
    if (travelled > 3) return;
    row = Math.min(Math.floor((view.y + fromCentre(event)[1] / view.zoom) * input.image.height), input.image.height - 1);
    choose(trial);
  };
}

function buildTable() {
  const columns = [
    { name: "method", meaning: "", of: (trial) => trial.method },
    { name: "ms", meaning: "milliseconds", of: (trial) => trial.ms },
    ...data.measures.map((measure) => ({ ...measure, of: (trial) => trial.scores[measure.name] })),
  ];
  const table = document.querySelector("table");
  const [headings, body] = [table.tHead.rows[0], table.tBodies[0]];
  for (const column of columns) {
    const heading = add(headings, "th", { title: column.meaning, scope: "col" });
    add(heading, "button", {}, column.name).onclick = () => {
      const sign = heading.getAttribute("aria-sort") === "descending" ? 1 : -1;
      for (const other of headings.cells) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const order = (a, b) => Number(a === null) - Number(b === null) || sign * (Number(a > b) - Number(a < b));
      body.append(...[...data.trials].sort((a, b) => order(column.of(a), column.of(b))).map((trial) => trial.line));
    };
  }
  for (const trial of data.trials) {
    trial.line = add(body, "tr");
    trial.line.onclick = () => choose(trial);
    columns.forEach((column, k) => add(trial.line, "td", {}, k === 0 ? trial.method : rounded(column.of(trial))));
  }
}

async function start() {
  const frame = data.frames > 1 ? `frame ${data.frame} of 0 to ${data.frames - 1}` : "";
  const notes = data.notes.map((note) => `Note: ${note}.`);
  byId("about").textContent = [[data.file, data.scanner, frame].filter(Boolean).join(", "), ...notes].join("\n");
  await Promise.all(data.trials.map(load));
  row = Math.floor(input.image.height / 2);
  for (const trial of data.trials) {
    const figure = add(byId("panels"), "figure");
    trial.canvas = add(figure, "canvas");
    const caption = add(figure, "figcaption");
    add(caption, "b", {}, trial.method);
    add(caption, "code", {}, trial.command);
    makeInteractive(trial.canvas, trial);
  }
  makeInteractive(byId("wipe"), input);
  buildTable();
  for (const trial of results) add(byId("method"), "option", {}, trial.method);
  for (const { name, meaning } of data.measures) add(byId("measure"), "option", { value: name }, `${name}: ${meaning}`);
  byId("method").onchange = () => choose(results[selectById("method").selectedIndex]);
  byId("measure").onchange = drawPlot;
  byId("slider").oninput = drawPictures;
  inputById("removed").disabled = !results.some((trial) => trial.removed);
  byId("removed").onchange = () => {
    byId("legend").hidden = !inputById("removed").checked;
    drawPictures();
  };
  byId("zoom-in").onclick = () => zoomBy(2);
  byId("zoom-out").onclick = () => zoomBy(0.5);
  byId("zoom-reset").onclick = () => zoomBy(0);
  choose(chosen);
  document.body.dataset.ready = "true";
}

start();
