// The choice of shading, and the legend of the curvature scale.

import type { Mesh } from "igeskit";
import { Triangle } from "three";
import { byId, control } from "./dom";
import { number } from "./format";
import type { Shading } from "./render/materials";
import type { ModelView } from "./render/model-view";
import type { Stage } from "./render/stage";
import { CURVATURE_SCALE } from "./render/theme";

/** The part of the curved area that the scale takes in, whatever a few sharp spots may reach. */
const COVERED = 0.9;
const MAX_PROBES = 20_000;

function fitRange(
  { positions, indices, curvatures }: Mesh,
  size: number,
  gaussian: boolean,
): number {
  const natural = (curvature: number): number => (gaussian ? curvature ** 2 : curvature);
  const stride = 3 * Math.ceil(indices.length / 3 / MAX_PROBES);
  const probes: { value: number; area: number }[] = [];
  const triangle = new Triangle();
  for (let at = 0; curvatures && at < indices.length; at += stride) {
    [triangle.a, triangle.b, triangle.c].forEach((corner, k) =>
      corner.fromArray(positions, 3 * indices[at + k]),
    );
    const [k1, k2] = curvatures.subarray(2 * indices[at]);
    const value = Math.abs(gaussian ? k1 * k2 : (k1 + k2) / 2);
    if (value > 1e-4 * natural(Math.max(Math.hypot(k1, k2), 1 / size)))
      probes.push({ value, area: triangle.getArea() });
  }
  let left = COVERED * probes.reduce((sum, { area }) => sum + area, 0);
  const last = probes.sort((a, b) => a.value - b.value).find(({ area }) => (left -= area) <= 0);
  return Number((last?.value ?? natural(1 / size)).toPrecision(2));
}

export function connectShading(stage: Stage, view: ModelView, refine: () => void): void {
  const [choice, range] = [control("shading"), control("legend-range")];
  const { size, contents } = view.document;
  const apply = (): void => {
    const words = choice.value === "gaussian" ? ["saddle", "dome or bowl"] : ["convex", "concave"];
    if (!(range.valueAsNumber > 0)) return;
    byId("legend-low").textContent = `${number(-range.valueAsNumber)} ${words[0]}`;
    byId("legend-high").textContent = `${words[1]} ${number(range.valueAsNumber)}`;
    view.setShading(choice.value as Shading, range.valueAsNumber);
    stage.requestDraw();
  };
  const choose = (): void => {
    if (choice.value !== "color") refine();
    const gaussian = choice.value === "gaussian";
    const scaled = (gaussian || choice.value === "mean") && contents.mesh.indices.length > 0;
    byId("legend").hidden = !scaled;
    byId("legend-title").textContent = gaussian
      ? `Gaussian curvature, 1/${contents.unit}²`
      : `Mean curvature, 1/${contents.unit}`;
    range.value = scaled ? number(fitRange(contents.mesh, size, gaussian)) : "1";
    apply();
  };
  byId("legend-scale").style.background = `linear-gradient(to right, ${CURVATURE_SCALE.join()})`;
  choice.onchange = choose;
  range.oninput = apply;
  choose();
}
