// What the 3D view draws. `projectScene` and `animate` go into the notebook as text, so they use nothing around them.

/** Positions are measured from the middle of the scene, three numbers a point. */
export interface Scene {
  size: number;
  /** The distance from the middle to the farthest point. */
  reach: number;
  positions: number[];
  /** For each atom, the index of its kind. */
  kinds: number[];
  /** Atoms of a kind that is a thread are not drawn, but color their bonds. */
  styles: { color: string; radius: number; isThread?: boolean }[];
  /** Atoms from this index on are periodic images, and are drawn pale. */
  imagesFrom: number;
  /** Two atoms a bond. */
  bonds: number[];
  /** Two points an edge of the cell. */
  edges: number[];
  /** A translucent surface: three coordinates a corner, and four corners a face. */
  surface?: { corners: number[]; faces: number[] };
}

/** A ball at (x, y) if it has a `kind`, a face if it has an `outline`, and else a line to (x2, y2). Sizes are in pixels. */
export interface Shape {
  depth: number;
  x: number;
  y: number;
  x2: number;
  y2: number;
  width: number;
  opacity: number;
  kind?: number;
  color?: string;
  outline?: number[];
}

/** The shapes from back to front, seen with z upwards after turning by `yaw` about it and tilting by `pitch`. */
export function projectScene(scene: Scene, yaw: number, pitch: number, zoom: number): Shape[] {
  const pixels = (0.47 * zoom * scene.size) / scene.reach;
  const project = (points: number[], index: number): number[] => {
    const [x, y, z] = points.slice(3 * index, 3 * index + 3);
    const away = x * Math.sin(yaw) + y * Math.cos(yaw);
    const [right, up] = [x * Math.cos(yaw) - y * Math.sin(yaw), z * Math.cos(pitch) + away * Math.sin(pitch)];
    return [
      scene.size / 2 + pixels * right,
      scene.size / 2 - pixels * up,
      z * Math.sin(pitch) - away * Math.cos(pitch),
    ];
  };
  const atoms = scene.kinds.map((_, atom) => project(scene.positions, atom));
  const shapes: Shape[] = atoms.map(([x, y, depth], atom) => {
    const kind = scene.kinds[atom];
    return {
      depth,
      x,
      y,
      x2: x,
      y2: y,
      kind,
      width: 2 * pixels * scene.styles[kind].radius,
      opacity: atom < scene.imagesFrom ? 1 : 0.45,
    };
  });
  const addLine = (from: number[], to: number[], start: number, end: number, width: number, color: string): void => {
    const [[x, y], [x2, y2], middle] = [start, end, (start + end) / 2].map((t) =>
      from.map((value, k) => value + t * (to[k] - value)),
    );
    shapes.push({ depth: middle[2], x, y, x2, y2, width, color, opacity: 1 });
  };
  for (let k = 0; k < scene.bonds.length; k += 2) {
    const [from, to] = [atoms[scene.bonds[k]], atoms[scene.bonds[k + 1]]];
    const length = Math.hypot((to[0] - from[0]) / pixels, (to[1] - from[1]) / pixels, to[2] - from[2]);
    const [start, end] = [k, k + 1].map((at) =>
      Math.min(0.5, scene.styles[scene.kinds[scene.bonds[at]]].radius / length),
    );
    const { isThread, color } = scene.styles[scene.kinds[scene.bonds[k]]];
    if (isThread) addLine(from, to, 0, 1, 1, color);
    else addLine(from, to, start, 1 - end, Math.max(1, 0.1 * pixels), "#a0a0a0");
  }
  // An edge is cut into pieces, so that each finds its own place among the atoms.
  for (let k = 0; 3 * k < scene.edges.length; k += 2) {
    const [from, to] = [project(scene.edges, k), project(scene.edges, k + 1)];
    for (let piece = 0; piece < 12; piece++) addLine(from, to, piece / 12, (piece + 1) / 12, 1, "#555555");
  }
  const { corners = [], faces = [] } = scene.surface ?? {};
  for (let k = 0; k < faces.length; k += 4) {
    const [a, b, c, d] = faces.slice(k, k + 4).map((corner) => project(corners, corner));
    const [p, q] = [
      [c[0] - a[0], c[1] - a[1], pixels * (c[2] - a[2])],
      [d[0] - b[0], d[1] - b[1], pixels * (d[2] - b[2])],
    ];
    const normal = [p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]];
    const light = Math.abs(0.8 * normal[2] - 0.36 * normal[0] - 0.48 * normal[1]) / (Math.hypot(...normal) || 1);
    const outline = [a, b, c, d].flatMap((corner) => corner.slice(0, 2));
    shapes.push({
      depth: (a[2] + c[2]) / 2,
      x: 0,
      y: 0,
      x2: 0,
      y2: 0,
      width: 0,
      opacity: 0.55,
      color: `hsl(203,70%,${Math.round(25 + 50 * light)}%)`,
      outline,
    });
  }
  return shapes
    .filter(({ kind }) => kind === undefined || !scene.styles[kind].isThread)
    .sort((a, b) => a.depth - b.depth);
}

/* eslint-disable @typescript-eslint/no-explicit-any -- this runs in the browser, whose types the library does not load */

/** Replaces the image in `holder` by a canvas that turns when dragged, and zooms with Shift and the wheel. It plays several scenes. */
export function animate(holder: any, scenes: Scene[], project: typeof projectScene, start: number[]): void {
  let scene = scenes[0];
  const document = holder.ownerDocument;
  const canvas = document.createElement("canvas");
  const density = document.defaultView.devicePixelRatio || 1;
  canvas.width = canvas.height = scene.size * density;
  canvas.style.cssText = `width:${scene.size}px;max-width:100%;cursor:grab;touch-action:none`;
  canvas.title = "Drag to turn. Shift and the wheel zoom. A double click resets.";
  const context = canvas.getContext("2d");
  context.scale(density, density);
  const balls = scene.styles.map(({ color }) => {
    const ball = Object.assign(document.createElement("canvas"), { width: 128, height: 128 });
    const brush = ball.getContext("2d");
    brush.fillStyle = brush.createRadialGradient(44, 40, 0, 64, 64, 64);
    brush.fillStyle.addColorStop(0, "white");
    brush.fillStyle.addColorStop(0.6, color);
    brush.arc(64, 64, 62, 0, 2 * Math.PI);
    brush.fill();
    Object.assign(brush, { strokeStyle: "#444444", lineWidth: 3 }).stroke();
    return ball;
  });
  let [yaw, pitch, zoom] = start;
  const draw = (): void => {
    context.clearRect(0, 0, scene.size, scene.size);
    for (const { x, y, x2, y2, width, opacity, kind, color, outline } of project(scene, yaw, pitch, zoom)) {
      context.globalAlpha = opacity;
      if (outline) {
        Object.assign(context, { fillStyle: color }).beginPath();
        for (let k = 0; k < 8; k += 2) context.lineTo(outline[k], outline[k + 1]);
        context.fill();
        continue;
      }
      if (kind !== undefined) {
        context.drawImage(balls[kind], x - width / 2, y - width / 2, width, width);
        continue;
      }
      Object.assign(context, { strokeStyle: color, lineWidth: width }).beginPath();
      context.moveTo(x, y);
      context.lineTo(x2, y2);
      context.stroke();
    }
  };
  let grip: number[] | undefined;
  canvas.onpointerdown = (event: any): void => {
    grip = [event.clientX, event.clientY];
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointerup = canvas.onpointercancel = (): void => (grip = undefined);
  canvas.onpointermove = (event: any): void => {
    if (!grip) return;
    [yaw, pitch] = [yaw + (event.clientX - grip[0]) / 100, pitch + (event.clientY - grip[1]) / 100];
    grip = [event.clientX, event.clientY];
    draw();
  };
  canvas.onwheel = (event: any): void => {
    if (!event.shiftKey && !event.ctrlKey) return;
    event.preventDefault();
    zoom = Math.min(50, Math.max(0.2, zoom * Math.exp(-(event.deltaY || event.deltaX) / 500)));
    draw();
  };
  canvas.ondblclick = (): void => {
    [yaw, pitch, zoom] = start;
    draw();
  };
  draw();
  holder.querySelector("img").replaceWith(canvas);
  if (scenes.length === 1) return;
  const button = Object.assign(document.createElement("button"), { textContent: "Play" });
  const slider = Object.assign(document.createElement("input"), {
    type: "range",
    min: 0,
    max: scenes.length - 1,
    value: 0,
  });
  slider.style.cssText = "width:260px;vertical-align:middle";
  slider.oninput = (): void => {
    scene = scenes[Number(slider.value)];
    draw();
  };
  let timer: ReturnType<typeof setInterval> | undefined;
  const advance = (): void => {
    if (!canvas.isConnected) return button.onclick();
    slider.value = (Number(slider.value) + 1) % scenes.length;
    slider.oninput();
  };
  button.onclick = (): void => {
    clearInterval(timer);
    timer = timer === undefined ? setInterval(advance, 100) : undefined;
    button.textContent = timer === undefined ? "Play" : "Pause";
  };
  const controls = document.createElement("div");
  controls.append(button, " ", slider);
  canvas.after(controls);
}
