// Bold lines and dots, given in the scene's coordinates.

import { BufferAttribute, BufferGeometry, Group, Points, ShaderMaterial, Color } from "three";
import type { Material, Mesh, Object3D, Plane, Vector3 } from "three";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LineSegments2 } from "three/addons/lines/LineSegments2.js";
import { LineSegmentsGeometry } from "three/addons/lines/LineSegmentsGeometry.js";

const ON_TOP = 1e6;

/** Empty a group, and free what the graphics card holds for it. */
export function clearGroup(group: Object3D): void {
  for (const child of group.children as Mesh<BufferGeometry, Material>[]) {
    child.geometry.dispose();
    child.material.dispose();
  }
  group.clear();
}

/** The two ends of each segment of a polyline. */
export function toSegments(points: ArrayLike<number>, closed = false): number[] {
  const segments: number[] = [];
  for (let at = 0; at < points.length - (closed ? 0 : 3); at += 3)
    for (let k = 0; k < 6; k++) segments.push(points[(at + k) % points.length]);
  return segments;
}

/** Round dots, in one colour or else in those of the vertices. */
export function createDotMaterial(
  size: number,
  color?: string,
  clippingPlanes: Plane[] = [],
): ShaderMaterial {
  return new ShaderMaterial({
    vertexShader: /* glsl */ `
      #include <clipping_planes_pars_vertex>
      uniform float size;
      varying vec3 vColor;
      ${color ? "uniform vec3 color;" : ""}
      void main() {
        vec4 mvPosition = modelViewMatrix * vec4(position, 1.0);
        #include <clipping_planes_vertex>
        gl_Position = projectionMatrix * mvPosition;
        gl_PointSize = size;
        vColor = color.rgb;
      }`,
    fragmentShader: /* glsl */ `
      #include <clipping_planes_pars_fragment>
      varying vec3 vColor;
      void main() {
        #include <clipping_planes_fragment>
        if (length(gl_PointCoord - 0.5) > 0.5) discard;
        gl_FragColor = vec4(vColor, 1.0);
      }`,
    uniforms: {
      size: { value: size * Math.min(devicePixelRatio, 2) },
      color: { value: new Color(color ?? 0) },
    },
    vertexColors: !color,
    clipping: true,
    clippingPlanes,
  });
}

export class Layer extends Group {
  constructor(private readonly origin: Vector3) {
    super();
  }

  empty(): void {
    clearGroup(this);
  }

  #local(points: ArrayLike<number>): Float32Array {
    return Float32Array.from(points, (value, i) => value - this.origin.getComponent(i % 3));
  }

  #addOnTop(object: Object3D): void {
    object.renderOrder = ON_TOP + this.children.length;
    object.frustumCulled = false;
    this.add(object);
  }

  /** Unless `occluded`, they show through the model. */
  addSegments(ends: ArrayLike<number>, color: string, linewidth: number, occluded = false): void {
    if (ends.length === 0) return;
    const geometry = new LineSegmentsGeometry().setPositions(this.#local(ends));
    this.#addOnTop(
      new LineSegments2(geometry, new LineMaterial({ color, linewidth, depthTest: occluded })),
    );
  }

  addDots(points: ArrayLike<number>, color: string, size: number): void {
    const geometry = new BufferGeometry().setAttribute(
      "position",
      new BufferAttribute(this.#local(points), 3),
    );
    const material = createDotMaterial(size, color);
    material.depthTest = false;
    this.#addOnTop(new Points(geometry, material));
  }
}
