import { Color, ColorManagement } from "three";

// Colours go to the screen as they are written, as in CSS.
ColorManagement.enabled = false;

export const darkScheme = matchMedia("(prefers-color-scheme: dark)");

export const PLAIN_FACE = "#b4c2d2";
export const SELECTED = "#2f7df6";
export const SELECTED_FACE = "#7db9ff";
export const CONSTRUCTION = "#e8710a";
export const OPEN_EDGE = "#e5303a";

/** From convex to concave. Blue and orange stay apart for those who confuse red with green. */
export const CURVATURE_SCALE = [
  "#173f9e",
  "#3483d6",
  "#8cc8ec",
  "#f0f0ea",
  "#f9c779",
  "#ec7434",
  "#b3141f",
];

/** The file's colour for a curve or a point, but never one that is lost against the page. */
export function lineColor(fileColor: string | null): Color {
  const dark = darkScheme.matches;
  const color = new Color(fileColor ?? (dark ? "#a9c4ea" : "#20406c"));
  const luma = 0.3 * color.r + 0.59 * color.g + 0.11 * color.b;
  if (dark) return luma < 0.5 ? color.lerp(new Color("#fff"), (0.5 - luma) / (1 - luma)) : color;
  return luma > 0.45 ? color.multiplyScalar(0.45 / luma) : color;
}
