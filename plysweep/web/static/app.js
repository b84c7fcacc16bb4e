// What the pages do beyond links and forms: plots, live progress and the menus of filters.

const REFRESH_MS = 2000;
const NARROW = 780; // pixels, under which a plot takes the words and legend of a phone
const TRIOS = [["a_mm", "b_mm", "aspect_ratio"], ["nx", "ny", "load_ratio"]];
const PADDING = 12; // of the element around a plot

let vegaLoaded;
function loadVega() {
  vegaLoaded ??= new Promise((onload, onerror) => {
    const script = { src: "/static/vega.js", onload, onerror };
    document.head.append(Object.assign(document.createElement("script"), script));
  });
  return vegaLoaded;
}

async function fetched(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${response.status} ${response.statusText}`);
  return response;
}

function failed(element) {
  return (error) => (element.textContent = `This could not be loaded: ${error.message}`);
}

function fitToPage(spec, width) {
  const narrow = width < NARROW;
  if (narrow) Object.assign(spec, spec.usermeta.narrow);
  Object.assign(spec, { width, autosize: { type: "fit-x", contains: "padding" } });
  spec.height ??= narrow ? 260 : Math.min(560, Math.max(320, innerHeight - 420));
  if (narrow) spec.config.axisQuantitative.tickCount = 5;
}

async function drawPlot(element) {
  const library = loadVega();
  const spec = element.dataset.spec
    ? await (await fetched(element.dataset.spec)).json()
    : JSON.parse(element.querySelector("script").textContent);
  await library;
  if (!spec.autosize) fitToPage(spec, element.clientWidth - PADDING);
  // `ast` interprets Vega's expressions, which the page's security policy forbids it to compile.
  const { view } = await vegaEmbed(element, spec, { actions: false, renderer: "svg", ast: true });
  view.addEventListener("click", (event, item) => {
    if (!element.dataset.open || !item?.datum?.id || item.mark.marktype === "line") return;
    const address = element.dataset.open.replace("ID", item.datum.id);
    if (event.ctrlKey || event.metaKey) open(address);
    else location.href = address;
  });
}

function drawPlots(root) {
  for (const element of root.querySelectorAll(".plot")) drawPlot(element).catch(failed(element));
}

async function loadPart(element) {
  const text = await (await fetched(element.dataset.load)).text();
  const typed = [...element.querySelectorAll("input")].filter((i) => i.value !== i.defaultValue);
  const focused = element.contains(document.activeElement) && document.activeElement.name;
  element.innerHTML = text;
  const box = (name) => element.querySelector(`input[name="${CSS.escape(name)}"]`);
  for (const input of typed) box(input.name).value = input.value;
  if (focused) box(focused).focus();
  drawPlots(element);
}

async function keepLive(element) {
  const offline = document.getElementById("offline");
  try {
    if (!document.hidden) {
      const text = await (await fetched(location.href)).text();
      const fresh = new DOMParser().parseFromString(text, "text/html").getElementById(element.id);
      if (fresh.innerHTML !== element.innerHTML) element.replaceChildren(...fresh.childNodes);
      offline.hidden = true;
    }
  } catch {
    offline.hidden = false;
  }
  setTimeout(keepLive, REFRESH_MS, element);
}

function enhance(form) {
  // Blank fields stay out of the address, so that it is fit to send to a colleague.
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    for (const input of form.querySelectorAll("[data-unit]:not([data-unit=''])")) {
      // In an address a bare number is in mm or N/mm, whichever units the page shows.
      input.value = input.value.replace(/[\d.](?=\s*$)/, `$& ${input.dataset.unit}`);
    }
    const given = [...new FormData(form)].filter(([, value]) => value.trim());
    document.body.classList.add("busy");
    location.search = new URLSearchParams(given);
  });
  addEventListener("pageshow", () => document.body.classList.remove("busy"));
  for (const menu of document.querySelectorAll("select[form=filters]")) {
    menu.addEventListener("change", () => {
      if (menu.name === "by" && form.elements.baseline) form.elements.baseline.value = "";
      if (menu.name === "group_by") form.elements.sort?.remove();
      form.requestSubmit();
    });
  }
  form.addEventListener("change", ({ target }) => {
    if (!target.matches("select.values")) return;
    const input = target.previousElementSibling;
    // Where one of three does not vary, the other two say the same, and could only disagree.
    const trio = TRIOS.find((names) => names.includes(input.name)) ?? [];
    const shown = trio.map((name) => form.elements[name]).filter(Boolean);
    if (shown.length === 2) for (const other of shown) other.value = "";
    input.value = target.value;
    form.requestSubmit();
  });
  const unfold = document.querySelector(".unfold");
  unfold.addEventListener("click", () => {
    unfold.setAttribute("aria-expanded", unfold.getAttribute("aria-expanded") === "false");
  });
}

drawPlots(document);
document.querySelectorAll("[data-load]").forEach((part) => loadPart(part).catch(failed(part)));
document.querySelectorAll("#live:not([data-settled])").forEach((part) => setTimeout(keepLive, REFRESH_MS, part));
document.querySelectorAll("#filters").forEach(enhance);
document.addEventListener("click", (event) => {
  for (const menu of document.querySelectorAll("details[open]")) {
    if (!menu.querySelector("summary").contains(event.target)) menu.open = false;
  }
});
