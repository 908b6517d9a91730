"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

function listLatitudes() {
  const select = byId("latitude");
  const wanted = select.value || data.latitude;
  const latitudes = Object.keys(data.curves[byId("constellation").value]).sort((a, b) => a - b);
  select.replaceChildren(...latitudes.map((value) => new Option(value, value, false, value === wanted)));
}

function drawChart() {
  const site = data.curves[byId("constellation").value][byId("latitude").value];
  const x = site.thresholds;
  const traces = [{
    x, y: site.real, name: "real", mode: "markers", hovertemplate: "%{y:.4f}",
    marker: { color: data.looks.real.colour, symbol: "circle-open", size: 6 },
  }];
  for (const box of document.querySelectorAll("input[name=model]:checked")) {
    // The latitude models have only a census density.
    const asked = `${box.value} ${byId("density").value}`;
    const name = asked in site ? asked : `${box.value} census`;
    const look = data.looks[box.value];
    const shared = { x, name, legendgroup: name, mode: "lines", line: { color: look.colour, dash: look.dash } };
    const error = site[name].map((value, index) => Math.round(1e4 * (value - site.real[index])) / 100);
    traces.push(
      { ...shared, y: site[name], customdata: error, hovertemplate: "%{y:.4f} (%{customdata:+.2f} pp)" },
      { ...shared, y: error, yaxis: "y2", showlegend: false, hovertemplate: "%{y:+.2f} pp" },
    );
  }
  Plotly.react("chart", traces, {
    hovermode: "x unified",
    hoverlabel: { namelength: -1 },
    margin: { l: 56, r: 8, t: 30, b: 48 },
    legend: { orientation: "h", y: 1.02, yanchor: "bottom" },
    xaxis: { title: { text: "SINR threshold (dB)" }, anchor: "y2", zeroline: false },
    yaxis: { title: { text: "Coverage probability" }, domain: [0.38, 1], range: [-0.02, 1.02] },
    yaxis2: { title: { text: "Model less real (pp)" }, domain: [0, 0.32] },
  }, { responsive: true, displayModeBar: false });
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
    const [x, y] = [parseFloat(a), parseFloat(b)];
    if (isNaN(x) !== isNaN(y)) return isNaN(x) ? 1 : -1; // blanks last, either way
    return sign * (isNaN(x) ? a.localeCompare(b) : x - y);
  };
  table.tBodies[0].append(...[...table.tBodies[0].rows].sort((a, b) => order(text(a), text(b))));
}

for (const heading of document.querySelectorAll(".sortable th")) {
  heading.addEventListener("click", () => sortBy(heading));
}
if (byId("constellation").value) {
  byId("controls").addEventListener("change", (event) => {
    if (event.target.id === "constellation") listLatitudes();
    drawChart();
  });
  listLatitudes();
  drawChart();
} else {
  byId("controls").remove();
  byId("chart").replaceWith("There are no curves to show.");
}
