// The section plane: its controls, its caps, and the exact outline that follows them.

import { Plane, Vector3 } from "three";
import { byId, control, isPressed, setPressed } from "./dom";
import { number, quantity } from "./format";
import { attempt } from "./panels/notices";
import { Caps } from "./render/caps";
import { Layer, toSegments } from "./render/layer";
import type { ModelView } from "./render/model-view";
import type { Stage } from "./render/stage";

const AXES = ["x", "y", "z"];
/** The outline waits until the plane has rested this long. */
const REST_MS = 80;

export class SectionTool {
  readonly #caps: Caps;
  readonly #outline: Layer;
  readonly #slider = control("section-slider");
  readonly #offset = control("section-offset");
  #normal = new Vector3(1, 0, 0);
  /** 1 if what lies along the normal is cut away, else -1. */
  #side = 1;
  /** The offsets at which the plane leaves the model. */
  #range = [0, 1];
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly stage: Stage,
    private readonly view: ModelView,
  ) {
    this.#caps = new Caps(view);
    this.#outline = new Layer(view.document.origin);
    stage.scene.add(this.#caps, this.#outline);
    byId("section").onclick = () => this.#setActive(!this.#active);
    byId("section-axis").onchange = () => this.#aim();
    byId("section-flip").onclick = () => {
      this.#side *= -1;
      this.#move();
    };
    this.#slider.oninput = () => this.#slide(this.#slider.valueAsNumber / Number(this.#slider.max));
    this.#offset.oninput = () => this.#move();
  }

  dispose(): void {
    this.#setActive(false);
    this.stage.scene.remove(this.#caps, this.#outline);
  }

  get #active(): boolean {
    return isPressed(byId("section"));
  }

  #setActive(active: boolean): void {
    setPressed(byId("section"), active);
    byId("section-bar").hidden = !active;
    if (active) {
      const towards = this.stage.eye.toArray().map((part) => Math.abs(part).toFixed(3));
      control("section-axis").value = AXES[towards.lastIndexOf(towards.toSorted()[2])];
      this.#caps.rebuild();
      this.#aim();
    } else {
      this.#forgetOutline();
      this.#caps.empty();
      this.view.setCut(null);
    }
  }

  /** After a change to what is hidden. */
  refresh(): void {
    if (!this.#active) return;
    this.#caps.rebuild();
    this.#move();
  }

  /** Through the middle of what shows, with the half towards the viewer cut away. */
  #aim(): void {
    const axis = AXES.indexOf(control("section-axis").value);
    this.#normal = axis < 0 ? this.stage.eye : new Vector3().setComponent(axis, 1);
    this.#side = this.#normal.dot(this.stage.eye) < 0 ? -1 : 1;
    let [low, high] = [Infinity, -Infinity];
    this.view.visit((point) => {
      const offset = point.add(this.view.document.origin).dot(this.#normal);
      [low, high] = [Math.min(low, offset), Math.max(high, offset)];
    });
    this.#range = low <= high ? [low, high] : [0, 1];
    this.#slide(0.5);
  }

  /** To a round number near this part of the range. */
  #slide(fraction: number): void {
    const [low, high] = this.#range;
    const step = 10 ** Math.floor(Math.log10((high - low) / Number(this.#slider.max) || 1));
    this.#offset.value = number(Math.round((low + fraction * (high - low)) / step) * step, 14);
    this.#move();
  }

  #move(): void {
    const offset = this.#offset.valueAsNumber;
    if (!Number.isFinite(offset)) return;
    const [low, high] = this.#range;
    this.#slider.valueAsNumber = ((offset - low) / (high - low || 1)) * Number(this.#slider.max);
    const { origin, size } = this.view.document;
    // A hair deeper, so that a face that lies in the plane is cut away whole, and does not flicker.
    const constant = this.#side * (offset - origin.dot(this.#normal)) - 2e-6 * size;
    this.view.setCut(new Plane(this.#normal.clone().multiplyScalar(-this.#side), constant));
    this.#caps.follow();
    this.#forgetOutline();
    this.#timer = setTimeout(
      () => attempt(this.#findOutline(offset), "Cannot measure the section"),
      REST_MS,
    );
  }

  #forgetOutline(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#outline.empty();
    byId("section-measures").textContent = "…";
    this.stage.requestDraw();
  }

  async #findOutline(offset: number): Promise<void> {
    const { document } = this.view;
    const { unit, mesh } = document.contents;
    const [asked, bodies] = [this.#timer, document.shownBodies()];
    const output = byId("section-measures");
    if (mesh.faces.length === 0 || bodies?.length === 0) {
      output.textContent = "There is no face to cut";
      return;
    }
    const { curves, area, length } = await document.session.ask(
      "section",
      { normal: this.#normal.toArray(), offset },
      bodies,
    );
    if (asked !== this.#timer) return;
    this.#outline.addSegments(
      curves.flatMap(({ points, closed }) => toSegments(points, closed)),
      "#16202e",
      1.75,
      true,
    );
    const material = area === null ? "Open, so no area" : `Area ${quantity(area, `${unit}²`)}`;
    output.textContent =
      curves.length > 0
        ? `${material} · length ${quantity(length, unit)}`
        : "The plane misses the model";
    this.stage.requestDraw();
  }
}
