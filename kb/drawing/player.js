// Plays a mechanism's motion on a canvas. All that it shows comes from the JSON in #motion.
"use strict";
const film = JSON.parse(document.getElementById("motion").textContent);
const [canvas, button, scrubber, readout, pace, showTraces] = ["canvas", "play", "scrubber", "readout", "pace", "traces"]
  .map((id) => document.getElementById(id));
const pen = canvas.getContext("2d");
const floats = (text) => new Float32Array(Uint8Array.from(atob(text), (sign) => sign.charCodeAt(0)).buffer);
const poses = film.poses.map(floats);
const traces = film.traces.map((trace) => ({ ...trace, points: floats(trace.points) }));
const last = film.inputs.length - 1;
const MARGIN = 34;

let view = film.view;
let fit = null;
let phase = film.start;
let playing = last > 0 && !matchMedia("(prefers-reduced-motion: reduce)").matches;
let before = null;

// Inside the dashboard, follow its theme.
if (window.frameElement) {
  const outer = getComputedStyle(window.frameElement);
  Object.assign(document.documentElement.style, { colorScheme: outer.colorScheme, background: "transparent" });
  document.body.style.color = outer.color;
  document.getElementById("title").hidden = true;
}

const dot = (row, x, y, z) => row[0] * x + row[1] * y + row[2] * z;

// A link's rows of [rotation | shift], between two frames.
function poseAt(link, frame) {
  const first = Math.max(0, Math.min(Math.floor(frame), last - 1));
  const share = frame - first, numbers = poses[link], next = Math.min(first + 1, last);
  return Array.from({ length: 12 }, (_, k) => numbers[12 * first + k] * (1 - share) + numbers[12 * next + k] * share);
}

function seen(m, x, y, z) {
  const p = [0, 4, 8].map((k) => m[k] * x + m[k + 1] * y + m[k + 2] * z + m[k + 3]);
  return view.map((row) => dot(row, ...p));
}

// The box round everything that the motion sweeps, as the viewer sees it.
function sweptBox() {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (let frame = 0; frame <= last; frame += Math.max(1, last / 36)) {
    const now = poses.map((_, link) => poseAt(link, frame));
    for (const { link, points } of [...film.shapes, ...film.labels]) {
      const stride = 3 * Math.ceil(points.length / 48);
      for (let k = 0; k < points.length; k += stride) {
        const [x, y] = seen(now[link], points[k], points[k + 1], points[k + 2]);
        box.splice(0, 4, Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y));
      }
    }
  }
  return box;
}

function resize() {
  const ratio = window.devicePixelRatio || 1, width = canvas.clientWidth, height = canvas.clientHeight;
  canvas.width = width * ratio;
  canvas.height = height * ratio;
  const [left, bottom, right, top] = sweptBox();
  const scale = Math.min((width - 2 * MARGIN) / (right - left || 1), (height - 2 * MARGIN) / (top - bottom || 1));
  fit = { ratio, scale, x: width / 2 - (scale * (left + right)) / 2, y: height / 2 + (scale * (bottom + top)) / 2 };
  draw();
}

const onCanvas = ([x, y]) => [fit.x + fit.scale * x, fit.y - fit.scale * y];

function outline(pose, points) {
  const path = new Path2D();
  let depth = 0;
  for (let k = 0; k < points.length; k += 3) {
    const place = seen(pose, points[k], points[k + 1], points[k + 2]);
    path.lineTo(...onCanvas(place));
    depth += (3 * place[2]) / points.length;
  }
  return { path, depth };
}

// A motion that does not come back to its start is played there and back, easing into each end.
const frameAt = (p) => last * (film.closed ? p : (1 - Math.cos(2 * Math.PI * p)) / 2);
const phaseAt = (frame) => (film.closed ? frame / last : Math.acos(1 - (2 * frame) / last) / (2 * Math.PI));

function draw() {
  const frame = frameAt(phase), now = poses.map((_, link) => poseAt(link, frame));
  pen.setTransform(fit.ratio, 0, 0, fit.ratio, 0, 0);
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.lineJoin = pen.lineCap = "round";
  for (const trace of showTraces.checked ? traces : []) {
    Object.assign(pen, { strokeStyle: trace.colour, lineWidth: trace.bold ? 2 : 1, globalAlpha: trace.bold ? 0.85 : 0.5 });
    pen.setLineDash(trace.bold ? [] : [3, 4]);
    pen.stroke(outline([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0], trace.points).path);
  }
  const shapes = film.shapes.map((shape) => ({ ...shape, ...outline(now[shape.link], shape.points) }));
  if (!film.flat) shapes.sort((a, b) => a.depth - b.depth);
  for (const shape of shapes) {
    if (shape.closed) shape.path.closePath();
    if (shape.fill) {
      Object.assign(pen, { fillStyle: shape.fill, globalAlpha: shape.opacity });
      pen.fill(shape.path);
    }
    Object.assign(pen, { strokeStyle: shape.stroke, lineWidth: shape.width, globalAlpha: 1 });
    pen.setLineDash(shape.dash);
    pen.stroke(shape.path);
  }
  Object.assign(pen, { fillStyle: getComputedStyle(document.body).color, font: "13px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  for (const { link, points, offset, text } of film.labels) {
    const [x, y] = seen(now[link], ...points);
    pen.fillText(text, ...onCanvas([x + offset[0], y + offset[1]]));
  }
  scrubber.value = frame;
  readout.textContent = last ? `${film.inputs[Math.round(frame)]}${film.unit}` : "";
}

function tick(time) {
  if (playing) {
    phase = (phase + (Math.min(time - (before ?? time), 100) * Number(pace.value)) / (1000 * film.seconds)) % 1;
    draw();
  }
  before = time;
  requestAnimationFrame(tick);
}

function setPlaying(on) {
  playing = on;
  button.textContent = on ? film.pause : film.play;
}

// Turn the viewer about the screen's two axes.
function orbit(across, up) {
  const turn = (a, b, angle) => [
    a.map((x, k) => x * Math.cos(angle) + b[k] * Math.sin(angle)),
    b.map((x, k) => x * Math.cos(angle) - a[k] * Math.sin(angle)),
  ];
  const [right, between] = turn(view[0], view[2], across);
  view = [right, ...turn(view[1], between, up)];
  resize();
}

scrubber.max = last;
scrubber.oninput = () => {
  setPlaying(false);
  phase = phaseAt(Number(scrubber.value));
  draw();
};
button.onclick = () => setPlaying(!playing);
showTraces.onchange = draw;
if (!film.flat) {
  Object.assign(canvas.style, { cursor: "grab", touchAction: "pan-y" });
  canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
  canvas.onpointermove = (event) => event.buttons && orbit(event.movementX / 120, -event.movementY / 120);
}
setPlaying(playing);
resize();
new ResizeObserver(resize).observe(canvas);
requestAnimationFrame(tick);
