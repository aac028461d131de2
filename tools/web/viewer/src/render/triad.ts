// The axes in the corner of the view.

import { Vector3 } from "three";
import type { Camera } from "three";

const AXES = [
  ["x", "#d6453d"],
  ["y", "#2f9a4f"],
  ["z", "#3577e0"],
];

function shape(tag: string, attributes: Record<string, string | number>, text = ""): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.textContent = text;
  return made;
}

export function drawTriad(svg: Element, camera: Camera): void {
  const shapes = AXES.flatMap(([name, color], i) => {
    const { x, y } = new Vector3().setComponent(i, 1).transformDirection(camera.matrixWorldInverse);
    if (Math.hypot(x, y) < 0.1) return [];
    const line = shape("line", { x2: 24 * x, y2: -24 * y, stroke: color, "stroke-width": 1.5 });
    return [line, shape("text", { x: 33 * x, y: -33 * y, fill: color }, name)];
  });
  svg.replaceChildren(...shapes);
}
