// The pointer and the keyboard.

import { Vector2 } from "three";
import { byId } from "./dom";
import { attempt, cancelWork } from "./panels/notices";
import { showTab } from "./panels/tabs";
import { VIEWS } from "./render/stage";
import type { Stage, View } from "./render/stage";
import type { Workspace } from "./workspace";

/** A press that moves further than this is a drag. */
const CLICK_PIXELS = 5;
const ORBIT_STEP = Math.PI / 18;
const PAN_PIXELS = 30;
const ZOOM_STEP = 1.25;

const ARROWS: Partial<Record<string, [number, number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const BUTTON_KEYS: Partial<Record<string, string>> = {
  o: "open",
  f: "fit",
  e: "edges",
  s: "section",
  m: "measure",
  h: "hide",
  i: "isolate",
  a: "show-all",
  "?": "show-help",
};

export function connectInput(stage: Stage, current: () => Workspace | undefined): void {
  const { canvas } = stage;
  const pickAt = (pixel: Vector2): void => {
    const workspace = current();
    if (workspace) attempt(workspace.pickAt(pixel), "Cannot pick");
  };

  let pressed: Vector2 | undefined;
  const pixelOf = (event: PointerEvent): Vector2 => new Vector2(event.offsetX, event.offsetY);
  canvas.addEventListener("pointerdown", (event) => {
    pressed = event.isPrimary && event.button === 0 ? pixelOf(event) : undefined;
  });
  canvas.addEventListener("pointermove", (event) => {
    if (pressed && pressed.distanceTo(pixelOf(event)) > CLICK_PIXELS) pressed = undefined;
  });
  canvas.addEventListener("pointerup", () => pressed && pickAt(pressed));

  canvas.onkeydown = (event) => {
    const arrow = ARROWS[event.key];
    if (arrow && event.shiftKey) stage.pan(PAN_PIXELS * arrow[0], PAN_PIXELS * arrow[1]);
    else if (arrow) stage.orbit(ORBIT_STEP * arrow[0], ORBIT_STEP * arrow[1]);
    else if (event.key === "Enter") pickAt(stage.size.clone().multiplyScalar(0.5));
    else return;
    event.preventDefault();
  };

  /** False if the key means nothing. */
  const press = (key: string): boolean => {
    const workspace = current();
    const button = BUTTON_KEYS[key];
    const view = /^\d$/.test(key) && (Object.keys(VIEWS).at(Number(key)) as View | undefined);
    if (button) byId(button).click();
    else if (view) workspace?.setView(view);
    else if (key === "z") workspace?.zoomTo();
    else if (key === "+" || key === "=") stage.zoom(ZOOM_STEP);
    else if (key === "-") stage.zoom(1 / ZOOM_STEP);
    else if (key === "/") {
      showTab("model");
      byId("search").focus();
    } else return false;
    return true;
  };

  document.onkeydown = (event) => {
    const { key, target } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || byId("help").hasAttribute("open")) return;
    const typing = (target as Element).matches("input:not([type=range]), select");
    if (key === "Escape" && byId("save").hasAttribute("open")) {
      byId("save").removeAttribute("open");
      byId("save").querySelector("summary")?.focus();
    } else if (key === "Escape") {
      if (!cancelWork() && !typing) current()?.select(undefined);
    } else if (!typing && press(key.toLowerCase())) {
      event.preventDefault();
    }
  };
}
