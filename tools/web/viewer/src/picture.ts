// The view as a PNG file, with its legend and its measured distance.

import { byId, element } from "./dom";
import type { Stage } from "./render/stage";
import { CURVATURE_SCALE } from "./render/theme";

export function takePicture(stage: Stage): Promise<Blob> {
  stage.draw(); // WebGL keeps its picture only until the page is next painted.
  const { width, height } = stage.canvas;
  const canvas = element("canvas", { width, height });
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  const viewport = byId("viewport");
  context.fillStyle = getComputedStyle(viewport).backgroundColor;
  context.fillRect(0, 0, width, height);
  context.drawImage(stage.canvas, 0, 0);

  const frame = stage.canvas.getBoundingClientRect();
  context.scale(width / frame.width, height / frame.height);
  context.translate(-frame.x, -frame.y);
  context.textBaseline = "middle";
  for (const id of ["tag", "legend", "legend-title", "legend-scale", "legend-low", "legend-high"]) {
    const part = byId(id);
    const [box, style] = [part.getBoundingClientRect(), getComputedStyle(part)];
    if (box.width === 0) continue;
    const scale = context.createLinearGradient(box.left, 0, box.right, 0);
    CURVATURE_SCALE.forEach((color, i) =>
      scale.addColorStop(i / (CURVATURE_SCALE.length - 1), color),
    );
    context.fillStyle = id === "legend-scale" ? scale : style.backgroundColor;
    context.fillRect(box.x, box.y, box.width, box.height);
    if (part.children.length > 0) continue;
    context.font = `${style.fontSize} ${style.fontFamily}`;
    context.fillStyle = style.color;
    context.textAlign = style.textAlign as CanvasTextAlign;
    const x = style.textAlign === "right" ? box.right : box.left + parseFloat(style.paddingLeft);
    context.fillText(part.textContent, x, box.y + box.height / 2);
  }
  return new Promise((resolve, reject) =>
    canvas.toBlob((file) => (file ? resolve(file) : reject(new Error("the picture is too large")))),
  );
}
