// The 3-D view of a pair: a Streamlit component that draws the data of pair_model.py.
// A pose is a product of rotations and translations, so the sliders never ask the server.

const VERTEX = `#version 300 es
layout(location = 0) in vec3 point;
layout(location = 1) in vec3 direction;
layout(location = 2) in vec2 ruling;
uniform mat4 placement;
uniform vec2 zoom;
out vec3 normal;
out vec2 cell;
void main() {
  vec3 seen = (placement * vec4(point, 1.0)).xyz;
  normal = mat3(placement) * direction;
  cell = ruling;
  gl_Position = vec4(seen.xy * zoom, -seen.z / 10.0, 1.0 - seen.z / 22.0);
}`;

const FRAGMENT = `#version 300 es
precision highp float;
in vec3 normal;
in vec2 cell;
uniform vec3 colour;
uniform float glass, opacity;
out vec4 pixel;
void main() {
  vec3 n = normalize(normal.z < -0.25 ? -normal : normal);
  vec2 away = abs(cell - round(cell)) / max(fwidth(cell), 1e-6);
  float ruled = clamp(1.2 - min(away.x, away.y), 0.0, 1.0);
  float shine = pow(max(dot(n, vec3(-0.235, 0.38, 0.895)), 0.0), 48.0);
  float light = 0.54 + dot(n, vec3(0.05, 0.09, 0.13)) + 0.34 * max(dot(n, vec3(-0.42, 0.68, 0.6)), 0.0);
  float edge = 1.0 - abs(n.z);
  vec4 solid = vec4(colour * (light - 0.08 * ruled) + 0.16 * shine, 1.0);
  vec4 clear = vec4(colour * light + 0.6 * shine + 0.3 * ruled, 0.5 + 0.42 * edge * edge + 0.4 * shine);
  vec4 shade = min(mix(solid, clear, glass), 1.0);
  pixel = vec4(shade.rgb, 1.0) * shade.a * opacity;
}`;

const SWING_MS = 4200;
const degrees = (radians) => (radians * 180) / Math.PI;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const bytes = (text) => Uint8Array.from(atob(text), (sign) => sign.charCodeAt(0));

function displacement([x, y, z, ...velocity], amount) {
  const [u, v, w] = velocity;
  if (Math.hypot(x, y, z) < 0.5) return new DOMMatrix().translate(u * amount, v * amount, w * amount);
  const foot = [y * w - z * v, z * u - x * w, x * v - y * u];
  const advance = (x * u + y * v + z * w) * amount;
  return new DOMMatrix()
    .translate(foot[0] + x * advance, foot[1] + y * advance, foot[2] + z * advance)
    .rotateAxisAngle(x, y, z, degrees(amount))
    .translate(-foot[0], -foot[1], -foot[2]);
}

function poses(model, amounts) {
  const factors = model.twists.map((twist, index) =>
    displacement(twist, model.freedoms.reduce((sum, { rates }, i) => sum + rates[index] * amounts[i], 0)),
  );
  const product = (list) => list.reduce((all, one) => all.multiply(one), new DOMMatrix());
  return { "": new DOMMatrix(), contact: product(factors.slice(0, model.carrying)), body: product(factors) };
}

function makePainter(gl, parts) {
  const program = gl.createProgram();
  for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX], [gl.FRAGMENT_SHADER, FRAGMENT]]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  gl.enable(gl.DEPTH_TEST);
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
  const uniform = (name) => gl.getUniformLocation(program, name);
  const loaded = parts.map((part) => {
    const array = gl.createVertexArray();
    const triangles = bytes(part.triangles);
    gl.bindVertexArray(array);
    for (const [target, data] of [[gl.ARRAY_BUFFER, bytes(part.vertices)], [gl.ELEMENT_ARRAY_BUFFER, triangles]]) {
      gl.bindBuffer(target, gl.createBuffer());
      gl.bufferData(target, data, gl.STATIC_DRAW);
    }
    [3, 3, 2].forEach((size, index) => {
      gl.enableVertexAttribArray(index);
      gl.vertexAttribPointer(index, size, gl.FLOAT, false, 32, 12 * index);
    });
    return { ...part, array, count: triangles.length / 2 };
  });

  return (view, zoom, moved, active) => {
    const draw = (looks, test, writesDepth, opacity) => {
      gl.depthFunc(test);
      gl.depthMask(writesDepth);
      for (const part of loaded.filter(({ look }) => looks.includes(look))) {
        const faded = active && part.freedom && part.freedom !== active;
        gl.uniformMatrix4fv(uniform("placement"), false, view.multiply(moved[part.follows]).toFloat32Array());
        gl.uniform3fv(uniform("colour"), part.colour);
        gl.uniform1f(uniform("glass"), part.look === "glass");
        gl.uniform1f(uniform("opacity"), opacity * (faded ? 0.2 : 1));
        gl.bindVertexArray(part.array);
        gl.drawElements(gl.TRIANGLES, part.count, gl.UNSIGNED_SHORT, 0);
      }
    };
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniform2fv(uniform("zoom"), zoom);
    draw(["solid", "patch", "mark"], gl.LEQUAL, true, 1);
    // Only the nearest face of the glass is tinted; then what it or a solid hides shows through.
    draw(["glass"], gl.LEQUAL, true, 0);
    draw(["glass"], gl.LEQUAL, false, 1);
    draw(["mark"], gl.GREATER, false, 0.35);
  };
}

function element(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

export default function ({ parentElement, data: { model, words, still } }) {
  const previous = parentElement.querySelector(".viewer");
  if (previous?.shows === model.code + words.hint) return previous.close;
  previous?.close();
  const root = element(parentElement, "div", { className: "viewer", shows: model.code + words.hint });
  const stage = element(root, "div", { className: "stage" });
  const canvas = element(stage, "canvas", { tabIndex: 0, role: "img", ariaLabel: words.description });
  const gl = canvas.getContext("webgl2");
  const amounts = model.freedoms.map(() => 0);
  const home = { azimuth: model.azimuth, elevation: model.elevation };
  const camera = { ...home };
  let swing = null;
  let frame = 0;
  const watcher = new ResizeObserver(redraw);
  root.close = () => {
    cancelAnimationFrame(frame);
    watcher.disconnect();
    gl?.getExtension("WEBGL_lose_context")?.loseContext();
    root.remove();
  };
  if (!gl) {
    canvas.replaceWith(Object.assign(new Image(), { src: still, alt: words.description }));
    element(root, "p", { className: "hint", textContent: words.noWebgl });
    return root.close;
  }

  const paint = makePainter(gl, model.parts);
  const legend = element(stage, "div", { className: "legend" });
  for (const [colour, name] of words.legend) {
    element(legend, "span", { textContent: name }).style.setProperty("--colour", colour);
  }
  const panel = element(root, "div", { className: "controls" });
  const controls = model.freedoms.map(({ name, colour, travel }, index) => {
    const row = element(panel, "div", { className: "control" });
    const tag = element(stage, "span", { className: "tag", textContent: name });
    const button = element(row, "button", { textContent: name, ariaLabel: `${words.play}: ${words[name]}` });
    element(row, "span", { textContent: words[name] });
    const slider = element(row, "input", { type: "range", min: -1, max: 1, step: 0.005, value: 0 });
    slider.ariaLabel = words[name];
    [row, tag].forEach((node) => node.style.setProperty("--colour", colour));
    slider.oninput = () => {
      if (swing?.index === index) swing = null;
      amounts[index] = slider.valueAsNumber * travel;
      redraw();
    };
    button.onclick = () => {
      const phase = Math.asin(clamp(amounts[index] / travel, -1, 1));
      swing = swing?.index === index ? null : { index, start: performance.now() - (phase / 2 / Math.PI) * SWING_MS };
      redraw();
    };
    return { tag, button, slider, reading: element(row, "output") };
  });
  const foot = element(root, "p", { className: "hint", textContent: words.hint });
  element(foot, "button", { textContent: words.reset }).onclick = () => {
    swing = null;
    amounts.fill(0);
    Object.assign(camera, home);
    redraw();
  };

  function redraw() {
    frame ||= requestAnimationFrame(render);
  }

  function render(now) {
    frame = 0;
    if (swing) {
      const { travel } = model.freedoms[swing.index];
      amounts[swing.index] = travel * Math.sin((2 * Math.PI * (now - swing.start)) / SWING_MS);
      redraw();
    }
    const { clientWidth: width, clientHeight: height } = canvas;
    const [across, down] = [width, height].map((size) => Math.round(size * Math.min(devicePixelRatio, 2)));
    if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
    const scale = Math.min(0.5 * width / model.radius, 0.46 * height / model.halfHeight);
    const view = new DOMMatrix()
      .rotateAxisAngle(1, 0, 0, degrees(camera.elevation) - 90)
      .rotateAxisAngle(0, 0, 1, -degrees(camera.azimuth) - 90)
      .translate(...model.centre.map((coordinate) => -coordinate));
    const active = swing && model.freedoms[swing.index].name;
    paint(view, [(2 * scale) / width, (2 * scale) / height], poses(model, amounts), active);
    model.freedoms.forEach(({ name, label, travel }, index) => {
      const { tag, button, slider, reading } = controls[index];
      const { x, y, z } = view.transformPoint(new DOMPoint(...label));
      const size = scale / (1 - z / 22);
      tag.style.left = `${clamp(width / 2 + x * size, 18, width - 18)}px`;
      tag.style.top = `${clamp(height / 2 - y * size, 14, height - 14)}px`;
      button.ariaPressed = name === active;
      slider.value = amounts[index] / travel;
      reading.value = name[0] === "T" ? amounts[index].toFixed(2) : `${Math.round(degrees(amounts[index]))}°`;
    });
  }

  function orbit(right, down) {
    camera.azimuth -= right / 130;
    camera.elevation = clamp(camera.elevation + down / 130, -0.4, 1.5);
    redraw();
  }
  let grip = null;
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    grip = event;
  };
  canvas.onlostpointercapture = () => (grip = null);
  canvas.onpointermove = (event) => {
    if (!grip) return;
    orbit(event.clientX - grip.clientX, event.clientY - grip.clientY);
    grip = event;
  };
  canvas.onkeydown = (event) => {
    const step = { ArrowLeft: [-15, 0], ArrowRight: [15, 0], ArrowUp: [0, -15], ArrowDown: [0, 15] }[event.key];
    if (!step) return;
    event.preventDefault();
    orbit(...step);
  };
  watcher.observe(canvas);
  return root.close;
}
