// The caps of a section, by the stencil method of McReynolds and Blythe, "Advanced Graphics
// Programming Using OpenGL": where a pixel has more back faces than front ones behind the plane,
// the plane is in the material. It needs no geometry, so it keeps up with a slider.

import {
  BackSide,
  BufferGeometry,
  Color,
  DecrementWrapStencilOp,
  FrontSide,
  Group,
  IncrementWrapStencilOp,
  Mesh,
  MeshBasicMaterial,
  PlaneGeometry,
  Vector3,
} from "three";
import { clearGroup } from "./layer";
import { createCapMaterial } from "./materials";
import type { ModelView } from "./model-view";
import { PLAIN_FACE } from "./theme";

/** Each costs three draw calls. Bodies of further colours get plain caps. */
const MAX_STYLES = 32;

export class Caps extends Group {
  #quads: Mesh[] = [];

  constructor(private readonly view: ModelView) {
    super();
  }

  /** After a change to what is hidden. */
  rebuild(): void {
    const { document } = this.view;
    const { bodies, mesh } = document.contents;
    const styles = new Map<string, { color: string; slope: number; faces: number[][] }>();
    for (const body of bodies.filter((body) => document.isWholeSolid(body))) {
      const own = body.color ?? mesh.faces[body.faces[0]].color;
      const color = own && styles.size < MAX_STYLES ? own : PLAIN_FACE;
      const slope = body.number % 2 === 0 ? 1 : -1;
      const style = styles.get(color + String(slope)) ?? { color, slope, faces: [] };
      style.faces.push(body.faces);
      styles.set(color + String(slope), style);
    }
    this.empty();
    for (const { color, slope, faces } of styles.values())
      this.#addStyle(color, slope, faces.flat());
    this.children.forEach((child, i) =>
      Object.assign(child, { renderOrder: i + 1, frustumCulled: false }),
    );
    this.follow();
  }

  #addStyle(color: string, slope: number, faces: number[]): void {
    const { view } = this;
    const geometry = new BufferGeometry()
      .setAttribute("position", view.positions)
      .setIndex(view.indexOf(faces));
    const counting = {
      colorWrite: false,
      depthWrite: false,
      depthTest: false,
      stencilWrite: true,
      clippingPlanes: [view.cut],
    };
    const width = 2 * view.document.size;
    const quad = new Mesh(
      new PlaneGeometry(width, width),
      createCapMaterial(new Color(color), slope),
    );
    this.add(
      new Mesh(
        geometry,
        new MeshBasicMaterial({
          ...counting,
          side: BackSide,
          stencilZPass: IncrementWrapStencilOp,
        }),
      ),
      new Mesh(
        geometry,
        new MeshBasicMaterial({
          ...counting,
          side: FrontSide,
          stencilZPass: DecrementWrapStencilOp,
        }),
      ),
      quad,
    );
    this.#quads.push(quad);
  }

  /** After the plane has moved. */
  follow(): void {
    for (const quad of this.#quads) {
      this.view.cut.coplanarPoint(quad.position);
      quad.quaternion.setFromUnitVectors(new Vector3(0, 0, 1), this.view.cut.normal);
    }
  }

  empty(): void {
    clearGroup(this);
    this.#quads = [];
  }
}
