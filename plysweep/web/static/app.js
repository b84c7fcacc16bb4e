// What the pages do beyond links and forms: plots, live progress and suggested filter values.

const REFRESH_MS = 2000;
const LEGEND_ROOM = 250; // pixels beside a plot, for its axis and legend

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

async function drawPlot(element) {
  const library = loadVega();
  const spec = element.dataset.spec
    ? await (await fetched(element.dataset.spec)).json()
    : JSON.parse(element.querySelector("script").textContent);
  await library;
  spec.config.view.continuousWidth = Math.max(320, element.clientWidth - LEGEND_ROOM);
  spec.config.view.continuousHeight = Math.min(620, Math.max(320, innerHeight - 340));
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
  element.innerHTML = await (await fetched(element.dataset.load)).text();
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

function offer(name, values) {
  const list = Object.assign(document.createElement("datalist"), { id: `values-${name}` });
  list.append(...values.map((value) => new Option("", value)));
  document.body.append(list);
}

async function suggestValues(form) {
  const campaigns = await (await fetched("/api/campaigns")).json();
  offer("campaign", campaigns.map((campaign) => campaign.name));
  offer("status", ["optimal", "feasible", "checked", "infeasible", "error"]);
  offer("governed_by", ["buckling", "strength"]);
  const values = await (await fetched(form.dataset.values)).json();
  for (const [name, stored] of Object.entries(values)) offer(name, stored);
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
  // Suggestions cost a pass over the results, so they wait until somebody wants to type.
  let asked;
  for (const input of document.querySelectorAll("input[list]")) {
    input.addEventListener("focus", () => (asked ??= suggestValues(form).catch(() => {})));
  }
}

drawPlots(document);
document.querySelectorAll("[data-load]").forEach((part) => loadPart(part).catch(failed(part)));
document.querySelectorAll("#live").forEach((part) => setTimeout(keepLive, REFRESH_MS, part));
document.querySelectorAll("#filters").forEach(enhance);
document.addEventListener("click", (event) => {
  for (const menu of document.querySelectorAll("details[open]")) {
    if (!menu.querySelector("summary").contains(event.target)) menu.open = false;
  }
});
