// The shaders for faces and for the caps of a section.

import { Color, DoubleSide, NotEqualStencilFunc, ShaderMaterial, ZeroStencilOp } from "three";
import type { Plane } from "three";
import { CURVATURE_SCALE, SELECTED_FACE } from "./theme";

export const SHADINGS = ["color", "mean", "gaussian", "zebra"] as const;
export type Shading = (typeof SHADINGS)[number];

/** Faces are pushed back a little, so that their edges are not lost in them. */
const BEHIND_EDGES = { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 2 };

const FACE_VERTEX = /* glsl */ `
  #include <clipping_planes_pars_vertex>
  attribute vec4 paint; // The colour, and whether the face is selected.
  attribute vec2 curvature;
  varying vec4 vPaint;
  varying vec3 vNormal;
  varying float vCurvature;
  uniform int shading;
  uniform float range;
  void main() {
    vec4 mvPosition = modelViewMatrix * vec4(position, 1.0);
    #include <clipping_planes_vertex>
    gl_Position = projectionMatrix * mvPosition;
    vPaint = paint;
    vNormal = normalMatrix * normal;
    float value = shading == 1 ? (curvature.x + curvature.y) / 2.0 : curvature.x * curvature.y;
    vCurvature = clamp(value / range, -2.0, 2.0);
  }`;

const FACE_FRAGMENT = /* glsl */ `
  #include <clipping_planes_pars_fragment>
  varying vec4 vPaint;
  varying vec3 vNormal;
  varying float vCurvature;
  uniform int shading;
  uniform vec3 scale[7];
  uniform vec3 selected;
  void main() {
    #include <clipping_planes_fragment>
    vec3 n = normalize(vNormal);
    if (!gl_FrontFacing) n = -n;
    vec3 key = normalize(vec3(-0.4, 0.65, 0.65));
    float light = 0.42 + 0.38 * max(dot(n, key), 0.0) + 0.22 * max(n.z, 0.0)
                + 0.12 * max(dot(n, normalize(vec3(0.8, -0.2, 0.4))), 0.0);
    float gloss = 0.14 * pow(max(dot(n, normalize(key + vec3(0.0, 0.0, 1.0))), 0.0), 40.0);
    float brightest = 0.6 * max(vPaint.r, max(vPaint.g, vPaint.b));
    vec3 color = mix(vec3(0.3 * (1.0 - brightest)), vec3(0.95), vPaint.rgb); // Black and white keep their shape.
    if (shading == 3) {
      vec3 reflected = reflect(vec3(0.0, 0.0, -1.0), n);
      float wave = sin(18.0 * asin(clamp(reflected.y, -1.0, 1.0)));
      float blur = fwidth(wave) + 1e-4;
      color = mix(vec3(0.13, 0.15, 0.19), vec3(0.97), smoothstep(-blur, blur, wave));
    } else if (shading != 0) {
      // The back of a sheet bends the other way.
      float side = shading == 1 && !gl_FrontFacing ? -1.0 : 1.0;
      float place = 3.0 * clamp(side * vCurvature, -1.0, 1.0) + 3.0;
      int stop = min(int(place), 5);
      color = mix(scale[stop], scale[stop + 1], place - float(stop));
    }
    if (shading != 0) light = 0.55 + 0.45 * light;
    color = mix(color, selected, vPaint.a * (shading == 0 ? 0.8 : 0.15));
    gl_FragColor = vec4(color * light + gloss, 1.0);
  }`;

export function createFaceMaterial(clippingPlanes: Plane[]): ShaderMaterial {
  return new ShaderMaterial({
    vertexShader: FACE_VERTEX,
    fragmentShader: FACE_FRAGMENT,
    uniforms: {
      shading: { value: 0 },
      range: { value: 1 },
      scale: { value: CURVATURE_SCALE.map((stop) => new Color(stop)) },
      selected: { value: new Color(SELECTED_FACE) },
    },
    side: DoubleSide,
    clipping: true,
    clippingPlanes,
    ...BEHIND_EDGES,
  });
}

/** Hatches the pixels that the stencil marks, and clears the marks. `slope` is 1 or -1. */
export function createCapMaterial(color: Color, slope: number): ShaderMaterial {
  return new ShaderMaterial({
    vertexShader: /* glsl */ `
      void main() { gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0); }`,
    fragmentShader: /* glsl */ `
      uniform vec3 color;
      uniform float slope, spacing;
      void main() {
        float across = abs(fract((gl_FragCoord.x + slope * gl_FragCoord.y) / spacing) - 0.5);
        vec3 fill = mix(color, vec3(1.0, 0.96, 0.88), 0.45);
        gl_FragColor = vec4(fill * mix(0.68, 1.0, smoothstep(0.03, 0.13, across)), 1.0);
      }`,
    uniforms: {
      color: { value: color },
      slope: { value: slope },
      spacing: { value: 10 * Math.min(devicePixelRatio, 2) },
    },
    side: DoubleSide,
    stencilWrite: true,
    stencilFunc: NotEqualStencilFunc,
    stencilZFail: ZeroStencilOp,
    stencilZPass: ZeroStencilOp,
    ...BEHIND_EDGES,
  });
}
