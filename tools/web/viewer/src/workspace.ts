// One open document with its panels and tools, and the selection that they share.

import type { Diagnostic, ExportFormat } from "igeskit";
import { Vector3 } from "three";
import type { Vector2 } from "three";
import { KINDS, NO_ITEMS } from "./document";
import type { Document, Items, Row } from "./document";
import { byId, control, download, isPressed, setPressed } from "./dom";
import { Inspector } from "./inspector";
import { DiagnosticList } from "./panels/diagnostics";
import { attempt, showMessage } from "./panels/notices";
import { showTab } from "./panels/tabs";
import { Tree } from "./panels/tree";
import { pick } from "./pick";
import type { Pick } from "./pick";
import { takePicture } from "./picture";
import { ModelView } from "./render/model-view";
import type { Stage, View } from "./render/stage";
import { SectionTool } from "./section";
import { connectShading } from "./shading";

const OPEN_EDGE_CODES = ["shell-open", "mesh-open"];
/** What is sought out is framed loosely, so that its surroundings show. */
const ZOOM_MARGIN = 1.8;

export class Workspace {
  readonly view: ModelView;
  readonly inspector: Inspector;
  readonly #tree: Tree;
  readonly #section: SectionTool;
  readonly #diagnostics = new DiagnosticList((diagnostic) =>
    attempt(this.#goTo(diagnostic), "Cannot find the place"),
  );
  #selected: Row | undefined;
  #picked: Pick | undefined;
  #integrating = false;
  #refined = false;
  /** The ends of the measurement; undefined unless measuring. */
  #ends: Pick[] | undefined;

  constructor(
    private readonly stage: Stage,
    readonly document: Document,
    reopen: (encoding?: string) => void,
  ) {
    this.view = new ModelView(document);
    stage.scene.add(this.view);
    stage.setRadius(document.size / 2);
    this.inspector = new Inspector(stage, document, reopen);
    this.#section = new SectionTool(stage, this.view);
    this.#tree = new Tree(document, {
      select: (row) => this.select(row),
      zoom: (row) => this.zoomTo(row),
      toggle: (row) => this.#setHidden(row, !document.isHidden(row)),
      density: () => this.#density,
    });
    this.#connect();
    this.#diagnostics.add(document.contents.diagnostics);
    byId("diagnostics").scrollTop = byId("details").scrollTop = 0;
    this.select(undefined);
    this.setView(this.#bestView());
    this.#needMeasures();
  }

  dispose(): void {
    this.#section.dispose();
    this.inspector.dispose();
    this.view.dispose();
    this.document.session.close();
  }

  #connect(): void {
    const { root } = this.document;
    const edges = byId("edges");
    connectShading(this.stage, this.view, () => attempt(this.#refine(), "Cannot refine the mesh"));
    this.view.showEdges(isPressed(edges));
    edges.onclick = () => {
      setPressed(edges, !isPressed(edges));
      this.view.showEdges(isPressed(edges));
      this.stage.requestDraw();
    };
    byId("measure").onclick = () => (this.#ends ? this.select(undefined) : this.#startMeasuring());
    byId("density").oninput = () => this.#refreshMeasures();
    byId("show-all").onclick = () => this.#setHidden(root, false);
    byId("hide").onclick = () =>
      this.#selected && this.#setHidden(this.#selected, !this.document.isHidden(this.#selected));
    byId("isolate").onclick = () => {
      this.document.setHidden(root, true);
      this.#setHidden(this.#selected ?? root, false);
      this.fit();
    };
  }

  get #density(): number {
    const { valueAsNumber } = control("density");
    return valueAsNumber > 0 ? valueAsNumber : NaN;
  }

  #needMeasures(): void {
    if (!this.document.measures && !this.#integrating)
      attempt(this.#integrate(), "Cannot measure the model");
  }

  /** Shading interpolates between vertices, so it wants more of them than the shape does. */
  async #refine(): Promise<void> {
    if (this.#refined) return;
    this.#refined = true;
    const { contents, session } = this.document;
    const mesh = await session.ask("fineMesh", contents.mesh.origin).catch((error: unknown) => {
      this.#refined = false;
      throw error;
    });
    if (!mesh) return;
    contents.mesh = mesh;
    this.view.load();
    this.#highlight();
    this.#section.refresh();
    this.stage.requestDraw();
  }

  #highlight(): void {
    const row = this.#selected;
    this.view.highlight(row && row !== this.document.root ? row : NO_ITEMS);
  }

  async #integrate(): Promise<void> {
    this.#integrating = true;
    this.document.measures = await this.document.session
      .ask("measure")
      .finally(() => (this.#integrating = false));
    this.#diagnostics.add(this.document.measures.diagnostics);
    this.#refreshMeasures();
  }

  #refreshMeasures(): void {
    this.#tree.render();
    if (!this.#ends && !this.#selected?.kind)
      this.inspector.show(this.#selected ?? this.document.root, this.#density, this.#picked);
  }

  /** Isometric, but face on to what is flat. */
  #bestView(): View {
    const { box } = this.document.contents.mesh;
    const flat =
      box?.max.findLastIndex((max, axis) => max - box.min[axis] <= 1e-6 * this.document.size) ?? -1;
    if (flat < 0) return "iso";
    return flat === 0 ? "right" : (flat === 2) === (this.stage.up === "z") ? "top" : "front";
  }

  setView(view: View): void {
    this.fit(this.stage.directionOf(view));
  }

  fit(eye?: Vector3): void {
    this.stage.fit((take) => this.view.visit(take), eye);
  }

  zoomTo(items: Items | undefined = this.#selected): void {
    if (items) this.stage.fit((take) => this.view.visit(take, items), undefined, ZOOM_MARGIN);
  }

  select(row: Row | undefined, picked?: Pick): void {
    [this.#selected, this.#picked, this.#ends] = [row, picked, undefined];
    setPressed(byId("measure"), false);
    this.#highlight();
    this.#tree.show(row);
    this.inspector.show(row ?? this.document.root, this.#density, picked);
    this.#updateButtons();
    if (row && !row.kind) this.#needMeasures(); // They may have been cancelled.
  }

  #updateButtons(): void {
    const { document } = this;
    control("hide").disabled = control("isolate").disabled = !this.#selected;
    byId("hide").textContent =
      this.#selected && document.isHidden(this.#selected) ? "Show" : "Hide";
    control("show-all").disabled = KINDS.every((kind) => document.hidden[kind].size === 0);
    byId("save-note").hidden = document.shownBodies() === null;
  }

  #setHidden(items: Items, hidden: boolean): void {
    this.document.setHidden(items, hidden);
    this.view.rebuild();
    this.#section.refresh();
    this.#tree.render();
    this.#updateButtons();
    this.stage.requestDraw();
  }

  #startMeasuring(): void {
    this.select(undefined);
    this.#ends = [];
    setPressed(byId("measure"), true);
    this.inspector.showMeasurement([]);
    showTab("details");
  }

  async pickAt(pixel: Vector2): Promise<void> {
    const picked = await pick(this.stage, this.view, pixel, this.#ends !== undefined);
    if (this.#ends) {
      if (picked) this.#ends = this.#ends.length === 1 ? [this.#ends[0], picked] : [picked];
      this.inspector.showMeasurement(this.#ends);
    } else {
      this.select(picked && this.#rowAt(picked), picked);
    }
    if (picked) showTab("details");
  }

  #rowAt(picked: Pick): Row | undefined {
    const { leaves, contents } = this.document;
    if (picked.on === "face") return leaves.faces[picked.hit.face];
    if (picked.on === "cap") return leaves.faces[contents.bodies[picked.body].faces[0]].parent;
    return picked.on === "corner"
      ? undefined
      : leaves[picked.on === "curve" ? "curves" : "pointSets"][picked.index];
  }

  async #goTo({ de, code }: Diagnostic): Promise<void> {
    const { document, view } = this;
    if (de === null) return;
    const find = (row: Row): Row[] => (row.de === de ? [row] : row.children.flatMap(find));
    const users = await document.session.ask("findUsers", de);
    const rows = [
      ...users.faces.map((face) => document.leaves.faces[face]),
      ...users.curves.map((curve) => document.leaves.curves[curve]),
      ...find(document.root),
    ];
    const row = rows.find(Boolean);
    this.select(row);
    if (row?.de !== de) this.inspector.showEntity(de);
    if (!row) return;
    if (document.isHidden(row)) this.#setHidden(row, false);

    const isOpening = OPEN_EDGE_CODES.includes(code);
    const [near, all] = [row, row.kind ? (row.parent ?? row) : row].map(({ faces }) =>
      isOpening ? view.openEdgesOf(faces) : [],
    );
    this.inspector.markOpenEdges(all);
    const sought = near.length > 0 ? near : all;
    const visit = (take: (point: Vector3) => void): void =>
      sought.length > 0 ? sought.forEach((end) => take(end.clone())) : view.visit(take, row);
    this.stage.fit(visit, this.#facing(row), ZOOM_MARGIN);
  }

  /** The way to look at a face that is turned away; otherwise the present way. */
  #facing(row: Row): Vector3 {
    const { eye } = this.stage;
    if (row.kind !== "faces") return eye;
    const { faces, normals } = this.document.contents.mesh;
    const { vertexStart, vertexCount } = faces[row.faces[0]];
    const mean = new Vector3();
    for (let i = vertexStart; i < vertexStart + vertexCount; i++)
      mean.add(new Vector3().fromArray(normals, 3 * i));
    const turnedAway = mean.length() > 0.3 * vertexCount && mean.normalize().dot(eye) < 0.2;
    return turnedAway ? mean.addScaledVector(eye, 0.4).normalize() : eye;
  }

  async save(format: ExportFormat | "png"): Promise<void> {
    const { document } = this;
    const name = `${document.name.replace(/(\.ige?s)?(\.gz)?$/i, "")}.${format}`;
    if (format === "png") return download(await takePicture(this.stage), name);
    const bodies = document.shownBodies();
    if (bodies?.length === 0) throw new Error("every body is hidden");
    const { file, diagnostics } = await document.session.ask("save", format, bodies, this.stage.up);
    download(file, name);
    const fresh = this.#diagnostics.add(diagnostics);
    const lost = diagnostics.find(({ severity }) => severity === "error") ?? fresh.at(0);
    showMessage(lost ? `Saved ${name}, but see the diagnostics: ${lost.message}` : "");
  }
}
