// Only the files in sight hold decoded pictures, so that a long page opens at once.
const inSight = new Set();

function addList({ id, title, count, rows }) {
  if (count === 0) return;
  const section = add(byId("lists"), "section", { id });
  add(section, "h2", {}, `${title}: ${count}` + (rows.length < count ? `, of which the first ${rows.length} are listed` : ""));
  const list = add(section, "ul");
  for (const row of rows) add(list, "li", {}, row);
}

function tinted(mask) {
  const context = blankLike(mask);
  context.drawImage(mask, 0, 0);
  Object.assign(context, { globalCompositeOperation: "multiply", fillStyle: "#005a00" });
  context.fillRect(0, 0, mask.width, mask.height);
  return context.canvas;
}

function draw(file) {
  if (!file.decoded) return;
  const [before, after, tissue, removed] = file.decoded[file.frame];
  const { x, y, zoom } = file.view;
  const pictures = { before, ...(file.removed?.checked ? { "what was removed": removed } : { after }) };
  Object.entries(pictures).forEach(([name, picture], side) => {
    const { width, height } = picture;
    const part = [x * width * (1 - 1 / zoom), y * height * (1 - 1 / zoom), width / zoom, height / zoom];
    const canvas = Object.assign(file.canvases[side], { width, height });
    canvas.setAttribute("aria-label", name);
    const context = Object.assign(canvas.getContext("2d"), { imageSmoothingEnabled: false });
    context.drawImage(picture, ...part, 0, 0, canvas.width, canvas.height);
    context.globalCompositeOperation = "screen";
    if (file.tissue.checked && side === 0) context.drawImage(tissue, ...part, 0, 0, canvas.width, canvas.height);
  });
  file.counter.textContent = file.total > 1 ? `${file.unit} ${file.first + file.frame + 1} of ${file.total}` : "";
}

async function enter(file) {
  inSight.add(file);
  const decoded = await Promise.all(file.frames.map((urls) => Promise.all(urls.filter(Boolean).map(decode))));
  if (!inSight.has(file)) return;
  file.decoded = decoded.map(([before, after, mask, removed]) => [before, after, tinted(mask), removed]);
  draw(file);
  file.card.dataset.drawn = "true";
}

function leave(file) {
  inSight.delete(file);
  file.decoded = null;
  for (const canvas of file.canvases) Object.assign(canvas, { width: 1, height: 1 });
  delete file.card.dataset.drawn;
}

function addSwitch(file, name, text) {
  const label = add(file.card, "label");
  file[name] = add(label, "input", { type: "checkbox", name });
  label.append(` ${text} `);
  file[name].onchange = () => draw(file);
}

function addFile(file) {
  const card = add(byId("files"), "article");
  add(card, "h2", {}, file.name);
  add(card, "p", {}, file.summary + (file.reduction > 1 ? `; shown at 1/${file.reduction} of its size` : ""));
  if (file.exam) add(card, "p", { class: "exam" }, `Exam: ${file.exam}.`);
  for (const note of file.notes) add(card, "p", { class: "warning" }, `Note: ${note}.`);
  if (file.frames.length === 0) return;
  Object.assign(file, { card, frame: 0, view: { x: 0, y: 0, zoom: 1 } });
  addSwitch(file, "tissue", "Show what was taken as tissue");
  const [, , , removed] = file.frames[0];
  const size = file.removedReduction === file.reduction ? "" : `, at 1/${file.removedReduction} of its size`;
  if (removed) addSwitch(file, "removed", `Show what was removed${size}`);
  file.counter = add(card, "code");
  const pair = add(card, "div", { class: "sides" });
  file.canvases = ["before", "after"].map((side) => add(pair, "canvas", { role: "img", "aria-label": side }));
  for (const canvas of file.canvases) {
    Object.assign(canvas.style, { aspectRatio: file.shape, maxWidth: `${75 * file.shape}vh` });
    canvas.onclick = (event) => {
      file.view = { x: event.offsetX / canvas.clientWidth, y: event.offsetY / canvas.clientHeight, zoom: 4 - file.view.zoom };
      draw(file);
    };
  }
  new IntersectionObserver((changes) => (changes.at(-1).isIntersecting ? enter(file) : leave(file)), { rootMargin: "400px" }).observe(card);
}

const sampled = data.files.length < data.results ? `This is a sample: ${data.files.length} of ${data.results} results, evenly spread.` : "";
byId("about").textContent = [data.summary, sampled, "Before and after are JPEG copies, for a look and not for diagnosis."].filter(Boolean).join("\n");
data.lists.forEach(addList);
data.files.forEach(addFile);
for (const name of ["tissue", "removed"]) {
  byId(name).onchange = () => {
    for (const file of data.files.filter((each) => each[name])) file[name].checked = inputById(name).checked;
    inSight.forEach(draw);
  };
}
inputById("play").checked = !matchMedia("(prefers-reduced-motion)").matches;
setInterval(() => {
  for (const file of inputById("play").checked ? inSight : []) {
    file.frame = (file.frame + 1) % file.frames.length;
    if (file.frames.length > 1) draw(file);
  }
}, 125);
document.body.dataset.ready = "true";
