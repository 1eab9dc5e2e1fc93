// Plays what replay.rs has written. A picture depends on the time alone, so the slider can go anywhere.
// An address that ends in #t=12.5 opens at that time.
"use strict";
const element = (id) => document.getElementById(id);
const run = JSON.parse(element("data").textContent);
// In simulated seconds: how long a mark stays, and how long a request's ring takes to reach the range.
const LINGER = 1;
const SPREAD = 0.012;
const SLOW_SPEED = 0.04;
const MARGIN = 28;
// For each technology. Each has its own dashes too, for grey print.
const COLOURS = ["#0072b2", "#6a3d9a", "#000000", "#56b4e9"];
const DASHES = [[], [12, 3], [2, 3], [8, 3, 2, 3]];
const isMixed = run.technologies.length > 1;
let now = run.start;
let playing = false;

// How many rows have a time of at most `time`.
function countUntil(rows, time) {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rows[middle][0] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

const recent = (rows, span) => rows.slice(countUntil(rows, now - span), countUntil(rows, now));
const shownFlows = () => [...run.flows.keys()].filter((flow) => [-1, flow].includes(Number(element("flow").value)));

function stateOf({ track }, time) {
  const next = Math.max(1, countUntil(track, time));
  const [a, b] = [track[next - 1], track[next] ?? track[next - 1]];
  const share = b[0] > a[0] ? (time - a[0]) / (b[0] - a[0]) : 0;
  return { x: a[1] + (b[1] - a[1]) * share, y: a[2] + (b[2] - a[2]) * share, on: a[3] };
}

function spanOf(values) {
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  return { middle: (low + high) / 2, size: Math.max(high - low, 1) };
}

// The picture has all places that the nodes reach. It follows a convoy, which would else be a speck on a long road.
const [xs, ys] = ["x", "y"].map((axis, index) => {
  const whole = spanOf(run.nodes.flatMap((node) => node.track.map((row) => row[index + 1])));
  const at = (time) => spanOf(run.nodes.map((node) => stateOf(node, time)[axis]));
  const times = Array.from({ length: 51 }, (_, step) => run.start + ((run.end - run.start) * step) / 50);
  const size = 1.2 * Math.max(...times.map((time) => at(time).size));
  return size < whole.size / 2 ? { size, middleAt: (time) => at(time).middle } : { size: whole.size, middleAt: () => whole.middle };
});

// Sizes a canvas to its pane, and gives the shapes to draw on it, at places in pixels.
function painterFor(canvas) {
  const width = canvas.clientWidth;
  const room = Math.max(innerHeight - 230, 300);
  const scale = Math.min((width - 2 * MARGIN) / xs.size, (room - 2 * MARGIN) / ys.size);
  const height = Math.max(ys.size * scale + 2 * MARGIN + 16, 200);
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const middle = { x: xs.middleAt(now), y: ys.middleAt(now) };
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "12px system-ui, sans-serif";
  pen.lineJoin = "round";
  const paint = ({ fill, stroke, thickness = 2.5, dash = [], alpha = 1 }, trace) => {
    Object.assign(pen, { fillStyle: fill, strokeStyle: stroke, lineWidth: thickness, globalAlpha: alpha });
    pen.setLineDash(dash);
    pen.beginPath();
    trace();
    if (fill) pen.fill();
    if (stroke) pen.stroke();
  };
  const line = (points, style) => paint(style, () => points.forEach(({ x, y }) => pen.lineTo(x, y)));
  return {
    scale,
    height,
    line,
    place: ({ x, y, on }) => ({ x: width / 2 + (x - middle.x) * scale, y: height / 2 - 8 + (y - middle.y) * scale, on }),
    circle: ({ x, y }, radius, style) => paint(style, () => pen.arc(x, y, radius, 0, 2 * Math.PI)),
    shape: ({ x, y }, corners, style) => line(corners.map(([dx, dy]) => ({ x: x + dx, y: y + dy })), style),
    text: (words, { x, y }, fill = "#1a1a1a") =>
      paint({ fill }, () => pen.fillText(words, Math.min(x, width - 2 - pen.measureText(words).width), y)),
  };
}

function drawMessages(painter, pane, places) {
  const fading = (time) => 1 - (0.8 * (now - time)) / LINGER;
  for (const [time, node] of recent(pane.requests, SPREAD)) {
    const radius = (run.nodes[node].range * painter.scale * (now - time)) / SPREAD;
    painter.circle(places[node], radius, { stroke: "#e69f00", thickness: 1, alpha: 0.7 });
  }
  for (const [time, node] of recent(pane.requests, LINGER)) {
    painter.circle(places[node], 10, { fill: "#e69f00", alpha: fading(time) });
  }
  for (const [time, node] of recent(pane.others, LINGER)) {
    const diamond = [[0, -11], [11, 0], [0, 11], [-11, 0], [0, -11]];
    painter.shape(places[node], diamond, { stroke: "#cc79a7", thickness: 2, alpha: fading(time) });
  }
  for (const [time, node] of recent(pane.lost, LINGER)) {
    painter.shape(places[node], [[-7, -24], [7, -24], [0, -12]], { fill: "#d55e00", alpha: fading(time) });
  }
}

function drawFlow(painter, { routes, breaks }, places) {
  const count = countUntil(routes, now);
  const [since, hops = []] = routes[count - 1] ?? [];
  const link = breaks[countUntil(breaks, now) - 1]?.[1];
  const mendedAt = link ? (link.until ?? Infinity) : -Infinity;
  hops.slice(1).forEach(([next], index) => {
    const [node, kind] = hops[index];
    const [a, b] = [places[node], places[next]];
    const inUse = { stroke: COLOURS[kind % 4], dash: DASHES[kind % 4], thickness: 3 };
    painter.line([a, b], now < mendedAt ? { stroke: "#777", thickness: 2, dash: [5, 5] } : inUse);
    if (isMixed && Math.hypot(a.x - b.x, a.y - b.y) > 70) {
      painter.text(run.technologies[kind], { x: (a.x + b.x) / 2 - 22, y: (a.y + b.y) / 2 - 8 });
    }
  });
  if (count > 1 && now < since + LINGER) {
    const joined = hops.map(([node]) => node).filter((node) => !routes[count - 2][1].some(([old]) => old === node));
    joined.forEach((node) => painter.circle(places[node], 15, { stroke: "#009e73", thickness: 3 }));
  }
  if (now < mendedAt + LINGER) {
    const [a, b] = [places[link.near], places[link.far]];
    const middle = { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
    painter.line([a, b], { stroke: "#d55e00", thickness: 1.5, dash: [3, 4] });
    painter.shape(middle, [[-7, -7], [7, 7], [0, 0], [7, -7], [-7, 7]], { stroke: "#d55e00", thickness: 3 });
  }
}

function drawNodes(painter, places) {
  const ends = new Set(shownFlows().flatMap((flow) => run.flows[flow]));
  places.forEach((place, node) => {
    const style = place.on ? { fill: "#1a1a1a" } : { fill: "#fff", stroke: "#999", thickness: 1 };
    if (ends.has(node)) painter.shape(place, [[-5, -5], [5, -5], [5, 5], [-5, 5], [-5, -5]], style);
    else painter.circle(place, place.on ? 3 : 4, style);
    if (!ends.has(node) && places.length > 60) return;
    const { name, radios } = run.nodes[node];
    painter.text(name, { x: place.x + 9, y: place.y + 16 });
    if (isMixed && places.length <= 12) {
      radios.forEach((kind, row) => painter.text(run.technologies[kind], { x: place.x + 9, y: place.y + 30 + 13 * row }, COLOURS[kind % 4]));
    } else if (isMixed) {
      radios.forEach((kind, row) => painter.circle(place, 6 + 3 * row, { stroke: COLOURS[kind % 4], thickness: 1.5 }));
    }
  });
  const { range } = run.nodes[0];
  const corner = { x: 8, y: painter.height - 8 };
  painter.shape(corner, [[0, -4], [0, 0], [range * painter.scale, 0], [range * painter.scale, -4]], { stroke: "#555", thickness: 1 });
  painter.text(`range: ${range} m`, { x: corner.x + 4, y: corner.y - 4 });
}

function draw() {
  element("time").value = now;
  element("clock").value = `${now.toFixed(3)} s`;
  const states = run.nodes.map((node) => stateOf(node, now));
  for (const pane of run.panes) {
    const painter = painterFor(pane.canvas);
    const places = states.map(painter.place);
    drawMessages(painter, pane, places);
    shownFlows().forEach((flow) => drawFlow(painter, pane.flows[flow], places));
    drawNodes(painter, places);
    const count = (name) => countUntil(pane[name], now);
    pane.counts.textContent =
      `${count("delivered")} delivered, ${count("lost")} lost; ` +
      `${count("requests")} requests, ${count("others") + count("hellos")} other control packets`;
  }
}

// A discovery is over in milliseconds, so play stops at its first request and goes slowly from there.
function advance(seconds) {
  const requests = element("slow").checked ? run.panes.map((pane) => pane.requests) : [];
  const speed = Number(element("speed").value);
  if (requests.some((rows) => recent(rows, SPREAD).length)) return now + seconds * speed * SLOW_SPEED;
  return Math.min(now + seconds * speed, ...requests.map((rows) => rows[countUntil(rows, now)]?.[0] ?? Infinity));
}

function goTo(time) {
  now = Math.min(Math.max(time, run.start), run.end);
  draw();
}

function setPlaying(on) {
  cancelAnimationFrame(playing);
  element("play").textContent = on ? "Pause" : "Play";
  let before;
  const frame = (clock) => {
    goTo(advance(Math.min((clock - (before ?? clock)) / 1000, 0.1)));
    before = clock;
    if (now < run.end) playing = requestAnimationFrame(frame);
    else setPlaying(false);
  };
  if (on && now >= run.end) now = run.start;
  playing = on && requestAnimationFrame(frame);
}

function nextBreak() {
  const lists = run.panes.flatMap((pane) => shownFlows().map((flow) => pane.flows[flow].breaks));
  return Math.min(...lists.map((rows) => rows[countUntil(rows, now)]?.[0] ?? Infinity));
}

document.title = document.querySelector("h1").textContent = run.title;
for (const pane of run.panes) {
  const section = element("panes").appendChild(document.createElement("section"));
  const add = (tag) => section.appendChild(document.createElement(tag));
  add("h2").textContent = pane.protocol;
  [pane.counts, pane.canvas] = [add("p"), add("canvas")];
}
if (isMixed) {
  const sample = element("key").firstElementChild;
  sample.replaceWith(...run.technologies.map((name, kind) => {
    const entry = sample.cloneNode(true);
    entry.querySelector("path").setAttribute("stroke", COLOURS[kind % 4]);
    entry.querySelector("path").setAttribute("stroke-dasharray", DASHES[kind % 4].join(" "));
    entry.lastChild.textContent = ` a hop or a radio of ${name}`;
    return entry;
  }));
}
run.flows.forEach(([from, to], flow) => {
  element("flow").add(new Option(`flow ${flow}: ${run.nodes[from].name} to ${run.nodes[to].name}`, flow));
});
Object.assign(element("time"), { min: run.start, max: run.end, oninput: ({ target }) => goTo(Number(target.value)) });
element("play").onclick = () => setPlaying(!playing);
element("next").onclick = () => goTo(nextBreak());
element("flow").onchange = window.onresize = draw;
goTo(Number(new URLSearchParams(location.hash.slice(1)).get("t")) || 0);
