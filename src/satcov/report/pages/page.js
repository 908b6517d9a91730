"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const tickedModels = () => [...document.querySelectorAll("input[name=model]:checked")].map((box) => box.value);

function listLatitudes() {
  const select = byId("latitude");
  const wanted = select.value || data.latitude;
  const latitudes = Object.keys(data.coverage[byId("constellation").value]).sort((a, b) => a - b);
  const [nearest] = [...latitudes].sort((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted));
  select.replaceChildren(...latitudes.map((value) => new Option(value, value, false, value === nearest)));
}

// Until the reader ticks a box, the models shown follow the constellation's recommendation.
let readerChoseModels = false;

function tickFewModels() {
  const few = data.ticked[byId("constellation").value];
  for (const box of document.querySelectorAll("input[name=model]")) box.checked = few.includes(box.value);
}

// Left to itself, plotly crowds a short log axis with labels.
function logAxis(span) {
  if (span > 60) return { type: "log", dtick: 1, exponentformat: "power" };
  return { type: "log", tickformat: "~g", ...(span > 4 ? { dtick: "D2" } : { nticks: 5 }) };
}

const MEASURES = {
  coverage: {
    gap: (model, real) => 100 * (model - real),
    valueFormat: ".4f",
    gapText: (field) => `%{${field}:+.2f} pp`,
    axes: () => [
      { title: { text: "Coverage probability" }, rangemode: "tozero" },
      { title: { text: "Error (pp)" } },
    ],
  },
  outage: {
    gap: (model, real) => (Math.min(model, real) >= data.leastOutage ? model / real : null),
    valueFormat: ".2e",
    gapText: (field) => `×%{${field}:.2f}`,
    axes(values, gaps) {
      const least = Math.max(data.leastOutage, Math.min(0.999, ...values));
      const ratios = [1, ...gaps.filter(Boolean)];
      const range = [1.02 * Math.log10(least), -0.02 * Math.log10(least)];
      return [
        { ...logAxis(1 / least), title: { text: "Outage probability" }, range },
        { ...logAxis(Math.max(...ratios) / Math.min(...ratios)), title: { text: "Model ÷ real" } },
      ];
    },
  },
};

function drawChart() {
  const constellation = byId("constellation").value;
  const shown = byId("measure").value;
  const site = data[shown][constellation][byId("latitude").value];
  const measure = MEASURES[shown];
  byId("density").disabled = shown === "outage"; // the tails are kept at the headline density only
  const x = site.thresholds;
  const valueText = `%{y:${measure.valueFormat}}`;
  const traces = [{
    x, y: site.real, name: "real", mode: "markers", hovertemplate: valueText,
    marker: { color: "black", symbol: "circle-open", size: 6 },
  }];
  for (const model of tickedModels()) {
    const asked = `${model} ${byId("density").value}`;
    const key = asked in site ? asked : `${model} ${data.models[model].density}`;
    const name = data.simulated[constellation].includes(model) ? `${key} (simulated)` : key;
    const look = data.models[model];
    const shared = { x, name, legendgroup: name, mode: "lines", line: { color: look.colour, dash: look.dash } };
    const gaps = site[key].map((value, index) => measure.gap(value, site.real[index]));
    traces.push(
      { ...shared, y: site[key], customdata: gaps, hovertemplate: `${valueText} (${measure.gapText("customdata")})` },
      { ...shared, y: gaps, yaxis: "y2", showlegend: false, hovertemplate: measure.gapText("y") },
    );
  }
  const drawnOn = (axis) => traces.filter((trace) => trace.yaxis === axis).flatMap((trace) => trace.y);
  const [upper, lower] = measure.axes(drawnOn(undefined), drawnOn("y2"));
  Plotly.react("chart", traces, {
    hovermode: "x unified",
    hoverlabel: { namelength: -1 },
    margin: { l: 64, r: 8, t: 30, b: 48 },
    legend: { orientation: "h", y: 1.02, yanchor: "bottom" },
    xaxis: { title: { text: "SINR threshold (dB)" }, anchor: "y2", zeroline: false },
    yaxis: { ...upper, domain: [0.38, 1] },
    yaxis2: { ...lower, domain: [0, 0.32] },
  }, { responsive: true, displayModeBar: false });
}

function filterTables() {
  const chosen = { constellation: [byId("constellation").value], latitude: [byId("latitude").value], model: tickedModels() };
  byId("explored").classList.toggle("filtered", !byId("all-rows").checked);
  for (const table of document.querySelectorAll("#explored .sortable")) {
    const choices = byId("all-rows").checked ? [] : table.dataset.follows.split(" ");
    for (const row of table.tBodies[0].rows) {
      row.hidden = choices.some((choice) => !chosen[choice].includes(row.dataset[choice]));
    }
  }
}

function sortBy(heading) {
  const table = heading.closest("table");
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of table.querySelectorAll("th")) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const text = (row) => {
    const cell = row.cells[heading.cellIndex];
    return cell.dataset.sort ?? cell.textContent;
  };
  const order = (a, b) => {
    const x = parseFloat(a);
    const y = parseFloat(b);
    if (isNaN(x) !== isNaN(y)) return isNaN(x) ? 1 : -1; // blanks last, either way
    return sign * (isNaN(x) ? a.localeCompare(b) : x - y);
  };
  table.tBodies[0].append(...[...table.tBodies[0].rows].sort((a, b) => order(text(a), text(b))));
}

for (const heading of document.querySelectorAll(".sortable th")) {
  heading.addEventListener("click", () => sortBy(heading));
}
if (byId("constellation").value) {
  byId("explored").addEventListener("change", (event) => {
    if (event.target.id === "constellation") listLatitudes();
    if (event.target.name === "model") readerChoseModels = true;
    if (!readerChoseModels) tickFewModels();
    drawChart();
    filterTables();
  });
  listLatitudes();
  tickFewModels();
  drawChart();
  filterTables();
} else {
  byId("explored").replaceWith("There are no curves to show.");
}
