"use strict";

const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const svg = byId("graph");
const n = data.old.length, m = data.new.length;

// Frame 0 is the empty graph, frame i ends with move i, and the last has the path.
const lastFrame = data.moves.length + 1;
let frame = 0, timer = null;

const cell = Math.max(18, Math.min(56, Math.floor(520 / Math.max(n, m, 1))));
const fontSize = cell < 30 ? 12 : 15;
const widest = labels => Math.max(1, ...labels.map(l => l.columns)) * fontSize * 0.62;
const slanted = widest(data.old) > cell;
const left = widest(data.new) + 44, above = (slanted ? widest(data.old) * 0.87 : 0) + 44;
const at = ([x, y]) => [left + x * cell, above + y * cell];
const line = points => "M" + points.map(at).join("L");
const place = ([x, y]) => "(" + x + ", " + y + ")";
const count = (number, noun) => number + " " + noun + (number === 1 ? "" : "s");

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function drawGrid() {
  const [right, bottom] = at([n, m]);
  const width = right + 16 + (slanted ? widest(data.old) / 2 : 0), height = bottom + 16;
  svg.setAttribute("width", width);
  svg.setAttribute("viewBox", [0, 0, width, height].join(" "));
  svg.setAttribute("font-size", fontSize);
  let grid = "";
  for (let i = 0; i <= n; i++) {
    grid += line([[i, 0], [i, m]]);
    add(svg, "text", {class: "number", x: at([i, 0])[0], y: above - 14, "text-anchor": "middle"}, i);
  }
  for (let i = 0; i <= m; i++) {
    grid += line([[0, i], [n, i]]);
    add(svg, "text", {class: "number", x: left - 10, y: at([0, i])[1], "text-anchor": "end"}, i);
  }
  add(svg, "path", {class: "grid", d: grid});
  add(svg, "path", {class: "matches", d: data.matches.map(([x, y]) => line([[x, y], [x + 1, y + 1]])).join("")});
}

function drawLabels() {
  const label = (l, attributes) => add(add(svg, "text", attributes, l.short), "title", {}, l.text);
  data.old.forEach((l, i) => {
    const x = at([i + 0.5, 0])[0], y = above - 29;
    label(l, slanted ? {x, y, transform: "rotate(-60 " + x + " " + y + ")"} : {x, y, "text-anchor": "middle"});
  });
  data.new.forEach((l, i) => label(l, {x: left - 28, y: at([0, i + 0.5])[1], "text-anchor": "end"}));
}

// drawMoves returns, for each move, its drawing and its entry in the list.
function drawMoves() {
  const rounds = [];
  return data.moves.map(move => {
    const drawing = add(svg, "g");
    add(drawing, "path", {class: move.op, d: line([move.from, move.start])});
    add(drawing, "path", {class: "snake", d: line([move.start, move.end])});
    const [cx, cy] = at(move.end);
    add(drawing, "circle", {cx, cy, r: 3});
    const opensRound = !rounds[move.d];
    if (opensRound) {
      rounds[move.d] = add(byId("rounds"), "li");
      add(rounds[move.d], "b", {}, "d=" + move.d);
    }
    const entry = add(rounds[move.d], "span", {}, "k=" + move.k + " " + place(move.end));
    add(rounds[move.d], "wbr");
    return {drawing, entry, round: opensRound ? rounds[move.d] : null};
  });
}

function caption() {
  if (frame === 0) return "Press Play or Step to start at (0, 0).";
  if (frame === lastFrame) return "The shortest path has " + count(data.moves.at(-1).d, "edit") + ".";
  const move = data.moves[frame - 1], snake = move.end[0] - move.start[0];
  let text = "start";
  if (move.op === "delete") text = "delete “" + data.old[move.from[0]].short + "”";
  if (move.op === "insert") text = "insert “" + data.new[move.from[1]].short + "”";
  text += " at " + place(move.from);
  if (snake > 0) text += ", then follow a snake of " + snake;
  return "d = " + move.d + ", k = " + move.k + ": " + text + ". The furthest point is " + place(move.end) + ".";
}

function show(wanted) {
  frame = Math.max(0, Math.min(wanted, lastFrame));
  const latest = new Map(data.moves.slice(0, frame).map((move, i) => [move.k, i]));
  shown.forEach(({drawing, entry, round}, i) => {
    for (const element of [drawing, entry, round]) element?.classList.toggle("future", i >= frame);
    for (const element of [drawing, entry]) element.classList.toggle("now", i === frame - 1);
    drawing.classList.toggle("furthest", latest.get(data.moves[i].k) === i);
  });
  path.classList.toggle("future", frame < lastFrame);
  byId("result").hidden = frame < lastFrame;
  byId("rounds").scrollTop = byId("rounds").scrollHeight;
  byId("caption").textContent = caption();
  byId("frame").value = frame;
  byId("back").disabled = frame === 0;
  byId("step").disabled = frame === lastFrame;
  if (frame === lastFrame) pause();
}

function pause() {
  clearInterval(timer);
  timer = null;
  byId("play").textContent = "Play";
}

// play takes about twenty seconds at most, however long the search is.
function play() {
  const delay = Math.max(50, Math.min(600, 20000 / lastFrame)), stride = Math.ceil(lastFrame / 400);
  show(frame === lastFrame ? 1 : frame + 1);
  if (frame === lastFrame) return;
  timer = setInterval(() => show(frame + stride), delay);
  byId("play").textContent = "Pause";
}

function go(wanted) {
  pause();
  show(wanted);
}

drawGrid();
drawLabels();
const path = add(svg, "path", {id: "path", d: line(data.path)});
const shown = drawMoves();
const signs = {equal: "  ", delete: "- ", insert: "+ "};
for (const {op, text} of data.script) add(byId("script"), "li", {class: op}, signs[op] + text);

byId("frame").max = lastFrame;
byId("frame").oninput = event => go(Number(event.target.value));
byId("back").onclick = () => go(frame - 1);
byId("step").onclick = () => go(frame + 1);
byId("play").onclick = () => timer ? pause() : play();
document.onkeydown = event => {
  const by = {ArrowLeft: -1, ArrowRight: 1}[event.key];
  if (by && event.target !== byId("frame")) go(frame + by);
};
show(0);
