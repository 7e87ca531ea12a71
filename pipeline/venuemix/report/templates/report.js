"use strict";

function readGrid(figure) {
  const grid = JSON.parse(figure.querySelector(".grid").textContent);
  for (const layer of grid.layers) {
    const bytes = new DataView(Uint8Array.from(atob(layer.values), (c) => c.charCodeAt(0)).buffer);
    layer.at = (column, row) => bytes.getFloat32(4 * (layer.byRow ? row : row * grid.x.length + column), true);
  }
  return grid;
}

const plain = (value, figures) => String(Number(value.toPrecision(figures)));

function written(layer, column, row) {
  const value = layer.at(column, row);
  if (Number.isNaN(value)) return "not shown";
  if (layer.as !== "percent") return plain(value, 3);
  return value > 0 && value < 0.00005 ? "<0.01%" : (100 * value).toFixed(2) + "%";
}

function nearest(values, share, [low, high], logarithmic) {
  const scale = logarithmic ? Math.log : (value) => value;
  const wanted = scale(low) + share * (scale(high) - scale(low));
  const distances = values.map((value) => Math.abs(scale(value) - wanted));
  return distances.reduce((best, distance, index) => (distance < distances[best] ? index : best), 0);
}

function showValuesOnPointing(figure, grid) {
  const image = figure.querySelector("img");
  const readout = figure.querySelector(".readout");
  const show = (event) => {
    const frame = image.getBoundingClientRect();
    const [left, top, right, bottom] = grid.box;
    const across = ((event.clientX - frame.left) / frame.width - left) / (right - left);
    const up = (bottom - (event.clientY - frame.top) / frame.height) / (bottom - top);
    if (across < 0 || across > 1 || up < 0 || up > 1) return;
    const column = nearest(grid.x, across, grid.xlim, grid.xlog);
    const row = nearest(grid.y, up, grid.ylim, false);
    const values = grid.layers.map((layer) => `${layer.label} ${written(layer, column, row)}`);
    const place = `${grid.labels[0]} ${plain(grid.x[column], 4)}, ${grid.labels[1]} ${plain(grid.y[row], 6)}`;
    readout.textContent = `At ${place}: ${values.join(", ")}`;
  };
  image.addEventListener("pointermove", show);
  image.addEventListener("pointerdown", show);
  image.style.cursor = "crosshair";
  readout.hidden = false;
}

function connectSliders(grids) {
  const byId = (id) => document.getElementById(id);
  const [model, alpha, delay] = ["model", "alpha", "delay"].map(byId);
  const chosen = () => grids.get(`figure-quarantine_map_${model.value}`);
  const show = () => {
    const [grid, column, row] = [chosen(), Number(delay.value), Number(alpha.value)];
    for (const [slider, text] of [[alpha, plain(grid.y[row], 7)], [delay, plain(grid.x[column], 4)]]) {
      byId(`${slider.id}-value`).textContent = text;
      slider.setAttribute("aria-valuetext", text);
    }
    ["final-size", "points-closed", "visits-lost"].forEach((id, index) => {
      byId(id).textContent = written(grid.layers[index], column, row);
    });
  };
  const reset = () => {
    [alpha.max, delay.max] = [chosen().y.length - 1, chosen().x.length - 1];
    [alpha.value, delay.value] = [Math.floor(alpha.max / 2), Math.floor(delay.max / 4)];
    show();
  };
  model.addEventListener("change", reset);
  alpha.addEventListener("input", show);
  delay.addEventListener("input", show);
  reset();
  byId("sliders").hidden = false;
}

const grids = new Map();
for (const figure of document.querySelectorAll("figure")) {
  if (!figure.querySelector(".grid")) continue;
  grids.set(figure.id, readGrid(figure));
  showValuesOnPointing(figure, grids.get(figure.id));
}
if (document.getElementById("sliders")) connectSliders(grids);
