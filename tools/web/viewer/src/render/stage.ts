// The canvas and its camera, a parallel projection. It draws only when something has changed.

import {
  Box3,
  LinearSRGBColorSpace,
  OrthographicCamera,
  Ray,
  Scene,
  Vector2,
  Vector3,
  WebGLRenderer,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

export type UpAxis = "y" | "z";

/** Towards the viewer, when z is up. */
export const VIEWS = {
  iso: [1, -1, 0.82],
  front: [0, -1, 0],
  back: [0, 1, 0],
  left: [-1, 0, 0],
  right: [1, 0, 0],
  top: [0, -1e-6, 1],
  bottom: [0, -1e-6, -1],
} as const;
export type View = keyof typeof VIEWS;

const FIT_MARGIN = 1.2;
/** In radii of the model. Control nets and axes reach well beyond it. */
const DEPTH = 12;

export class Stage {
  readonly scene = new Scene();
  readonly camera = new OrthographicCamera();
  readonly size = new Vector2(1, 1);
  readonly afterDraw: (() => void)[] = [];

  readonly #renderer: WebGLRenderer;
  #controls: OrbitControls;
  #radius = 1;
  #up: UpAxis = "z";
  #drawRequested = false;

  constructor(readonly canvas: HTMLCanvasElement) {
    this.#renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true, stencil: true });
    this.#renderer.outputColorSpace = LinearSRGBColorSpace;
    this.#renderer.localClippingEnabled = true;
    this.#controls = this.#createControls();
    new ResizeObserver(() => this.draw()).observe(canvas);
    canvas.addEventListener("webglcontextrestored", () => this.requestDraw());
  }

  get up(): UpAxis {
    return this.#up;
  }

  /** The unit vector towards the viewer. */
  get eye(): Vector3 {
    return this.camera.getWorldDirection(new Vector3()).negate();
  }

  /** OrbitControls reads the up axis only once. */
  #createControls(): OrbitControls {
    this.camera.up.set(0, Number(this.#up === "y"), Number(this.#up === "z"));
    const controls = new OrbitControls(this.camera, this.canvas);
    controls.zoomToCursor = true;
    controls.minZoom = 0.02;
    controls.maxZoom = 1e5;
    controls.addEventListener("change", () => this.requestDraw());

    return controls;
  }

  setUp(up: UpAxis): void {
    this.#up = up;
    this.#controls.dispose();
    this.#controls = this.#createControls();
  }

  /** The model lies about the origin, within this radius. */
  setRadius(radius: number): void {
    this.#radius = radius > 0 ? radius : 1;
  }

  directionOf(view: View): Vector3 {
    const [x, y, z] = VIEWS[view];
    return (this.#up === "z" ? new Vector3(x, y, z) : new Vector3(x, z, -y)).normalize();
  }

  /** The standard view that the camera is in, if any. */
  get view(): View | undefined {
    return (Object.keys(VIEWS) as View[]).find(
      (view) => this.directionOf(view).distanceTo(this.eye) < 1e-4,
    );
  }

  /** Frame the points that `visit` yields, from this direction. */
  fit(visit: (take: (point: Vector3) => void) => void, eye = this.eye, margin = FIT_MARGIN): void {
    this.#resize();
    this.#place(new Vector3(), eye);
    const box = new Box3();
    visit((point) => box.expandByPoint(point.applyMatrix4(this.camera.matrixWorldInverse)));
    if (box.isEmpty()) return;
    const { x: width, y: height } = box.getSize(new Vector3());
    const needed = Math.max(width / (2 * this.camera.right), height / (2 * this.camera.top));
    this.camera.zoom = Math.min(needed > 0 ? 1 / (margin * needed) : 1, this.#controls.maxZoom);
    this.#place(box.getCenter(new Vector3()).applyMatrix4(this.camera.matrixWorld), eye);
  }

  #place(target: Vector3, eye: Vector3): void {
    this.#controls.target.copy(target);
    this.camera.position.copy(target).addScaledVector(eye, 2 * this.#radius);
    this.#controls.update();
    this.camera.updateMatrixWorld();
    this.camera.updateProjectionMatrix();
    this.requestDraw();
  }

  orbit(left: number, up: number): void {
    this.#controls.rotateLeft(left);
    this.#controls.rotateUp(up);
  }

  pan(right: number, down: number): void {
    this.#controls.pan(right, down);
  }

  zoom(factor: number): void {
    this.#controls.dollyIn(1 / factor);
  }

  /** In CSS pixels from the canvas's top left. */
  toPixel(point: Vector3): Vector2 {
    const { x, y } = point.clone().project(this.camera);
    return new Vector2(x + 1, 1 - y).multiply(this.size).multiplyScalar(0.5);
  }

  /** From in front of the model, through a pixel. */
  rayAt({ x, y }: Vector2): Ray {
    const { eye } = this;
    const point = new Vector3((2 * x) / this.size.x - 1, 1 - (2 * y) / this.size.y, 0).unproject(
      this.camera,
    );
    return new Ray(point.addScaledVector(eye, 2 * this.#radius - point.dot(eye)), eye.negate());
  }

  /** The length that one CSS pixel covers. */
  get pixelLength(): number {
    return (2 * this.camera.top) / this.camera.zoom / this.size.y;
  }

  #resize(): void {
    const { clientWidth, clientHeight } = this.canvas;
    const ratio = Math.min(devicePixelRatio, 2);
    if (clientWidth === 0 || clientHeight === 0) return;
    if (
      clientWidth !== this.size.x ||
      clientHeight !== this.size.y ||
      ratio !== this.#renderer.getPixelRatio()
    )
      this.#renderer.setDrawingBufferSize(clientWidth, clientHeight, ratio);
    this.size.set(clientWidth, clientHeight);
    const perPixel = this.#radius / Math.min(clientWidth, clientHeight);
    const [right, top] = [perPixel * clientWidth, perPixel * clientHeight];
    const middle = this.camera.position.dot(this.eye);
    const [near, far] = [middle - DEPTH * this.#radius, middle + DEPTH * this.#radius];
    Object.assign(this.camera, { left: -right, right, top, bottom: -top, near, far });
    this.camera.updateProjectionMatrix();
  }

  requestDraw(): void {
    if (this.#drawRequested) return;
    this.#drawRequested = true;
    requestAnimationFrame(() => this.#drawRequested && this.draw());
  }

  draw(): void {
    this.#drawRequested = false;
    this.#resize();
    this.#renderer.render(this.scene, this.camera);
    for (const follow of this.afterDraw) follow();
  }
}
