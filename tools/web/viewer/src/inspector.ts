// Asks the worker about whatever is selected, and fills the details panel and the marks on the model.

import { Vector3 } from "three";
import type { Document, Row } from "./document";
import { byId, element, setPressed } from "./dom";
import { quantity } from "./format";
import * as details from "./panels/details";
import { parameters, typeOf } from "./panels/facts";
import { attempt } from "./panels/notices";
import type { Pick } from "./pick";
import { Layer, toSegments } from "./render/layer";
import type { Stage } from "./render/stage";
import { CONSTRUCTION, OPEN_EDGE } from "./render/theme";
import { Cancelled } from "./session";
import type { Construction } from "./worker/describe";

const NORMAL_PIXELS = 36;
/** A net of more lines than this would cover its face, so it waits to be asked for. */
const DENSE_NET = 120;
const MARK = "#16202e";

/** The choice holds from one face to the next. */
let constructionShown = true;

export class Inspector {
  readonly #marks: Layer;
  readonly #construction: Layer;
  /** Counts what was shown, so that an answer that comes late is dropped. */
  #turn = 0;
  #tag: { at: Vector3; text: string } | undefined;

  constructor(
    private readonly stage: Stage,
    private readonly document: Document,
    private readonly reopen: (encoding?: string) => void,
  ) {
    this.#marks = new Layer(document.origin);
    this.#construction = new Layer(document.origin);
    stage.scene.add(this.#construction, this.#marks);
  }

  dispose(): void {
    this.#begin();
    this.stage.scene.remove(this.#construction, this.#marks);
  }

  /** Clears the marks. Returns a wait that is cancelled once something else is shown. */
  #begin(): <Result>(work: Promise<Result>) => Promise<Result> {
    const turn = ++this.#turn;
    this.#marks.empty();
    this.#construction.empty();
    this.#tag = undefined;
    this.stage.requestDraw();
    return async (work) => {
      const result = await work;
      if (turn !== this.#turn) throw new Cancelled();
      this.stage.requestDraw();
      return result;
    };
  }

  #fill(...blocks: (HTMLElement | false | null | undefined)[]): void {
    const panel = byId("details");
    if (panel.contains(window.document.activeElement)) panel.focus();
    panel.replaceChildren(...blocks.filter((block) => block instanceof HTMLElement));
  }

  readonly #follow = (de: number): void => this.showEntity(de);

  show(row: Row, density: number, pick?: Pick): void {
    const { document } = this;
    if (row.kind === "faces")
      return attempt(this.#showFace(row.faces[0], pick), "Cannot describe the face");
    if (row.kind) return attempt(this.#showCurveOrPoints(row, pick), "Cannot describe the entity");
    this.#begin();
    if (pick) this.#markPick(pick);
    this.#fill(
      ...details.groupBlocks(document, row, density),
      pick && details.pointBlock(document, pick.point),
      row === document.root && details.fileBlock(document, this.reopen),
    );
  }

  showEntity(de: number): void {
    const shown = this.#begin()(this.document.session.ask("describeEntity", de)).then((entity) =>
      this.#fill(
        details.entityHeading(entity, entity.name, []),
        parameters(entity, true, this.#follow),
      ),
    );
    attempt(shown, "Cannot describe the entity");
  }

  async #showFace(face: number, pick?: Pick): Promise<void> {
    const { document } = this;
    const { session, contents } = document;
    const current = this.#begin();
    const hit = pick?.on === "face" && pick.hit;
    if (pick) this.#markPick(pick);
    const [{ entity, surface, construction }, curvatures, area] = await current(
      Promise.all([
        session.ask("describeFace", face),
        hit && session.ask("curvaturesAt", hit),
        session.ask("faceArea", face).catch(() => null), // An infinite face has none.
      ]),
    );
    const shape = element("section", { hidden: true });
    this.#fill(
      details.entityHeading(
        entity,
        contents.mesh.faces[face].name,
        [
          ["Surface", surface && `D${surface.de} · ${typeOf(surface)}`],
          ["Area", area !== null && quantity(area, `${contents.unit}²`, 9)],
        ],
        construction && this.#offerConstruction(construction),
      ),
      hit && curvatures && details.surfacePointBlock(document, hit, curvatures),
      shape,
      surface && parameters(surface, true, this.#follow),
      parameters(entity, !surface, this.#follow),
    );
    const found = await current(session.ask("recognize", face));
    shape.replaceWith(details.shapeBlock(document, found.shape, found.hole));
  }

  async #showCurveOrPoints(row: Row, pick?: Pick): Promise<void> {
    const { document } = this;
    const { session, contents } = document;
    const current = this.#begin();
    if (pick) this.#markPick(pick);
    const [entity, length] = await current(
      Promise.all([
        session.ask("describeEntity", row.de ?? 0),
        row.kind === "curves" ? session.ask("curveLength", row.curves[0]) : null,
      ]),
    );
    this.#fill(
      details.entityHeading(entity, entity.name, [
        ["Length", length !== null && quantity(length, contents.unit, 9)],
      ]),
      pick &&
        (pick.on === "curve"
          ? details.curvePointBlock(document, pick.at)
          : details.pointBlock(document, pick.point)),
      parameters(entity, true, this.#follow),
    );
  }

  #offerConstruction({ label, bold, fine, points }: Construction): HTMLElement {
    const layer = this.#construction;
    layer.addSegments(
      fine.flatMap((line) => toSegments(line)),
      CONSTRUCTION,
      1,
    );
    layer.addSegments(
      bold.flatMap((line) => toSegments(line)),
      CONSTRUCTION,
      3,
    );
    layer.addDots(points, CONSTRUCTION, points.length > 1500 ? 3 : 5);
    const button = element("button", {}, label);
    const apply = (shown: boolean): void => {
      layer.visible = shown;
      setPressed(button, shown);
      this.stage.requestDraw();
    };
    button.onclick = () => apply((constructionShown = !layer.visible));
    apply(constructionShown && fine.length <= DENSE_NET);
    return element("div", { className: "buttons" }, button);
  }

  #markPick(pick: Pick): void {
    if (pick.on === "face") {
      const tip = new Vector3(...pick.point).addScaledVector(
        new Vector3(...pick.hit.normal),
        NORMAL_PIXELS * this.stage.pixelLength,
      );
      this.#markLine([...pick.point, ...tip.toArray()]);
    }
    this.#markPoints(pick.point);
  }

  // White around dark, so that a mark shows on any colour.
  #markLine(ends: number[]): void {
    this.#marks.addSegments(ends, "#fff", 4);
    this.#marks.addSegments(ends, MARK, 2);
  }

  #markPoints(points: number[]): void {
    this.#marks.addDots(points, "#fff", 11);
    this.#marks.addDots(points, MARK, 7);
  }

  /** `ends` are from the document's origin. */
  markOpenEdges(ends: Vector3[]): void {
    this.#marks.addSegments(
      ends.flatMap((end) => end.clone().add(this.document.origin).toArray()),
      OPEN_EDGE,
      3,
    );
  }

  showMeasurement(picks: Pick[]): void {
    this.#begin();
    const points = picks.flatMap(({ point }) => point);
    if (picks.length === 2) {
      const [from, to] = picks.map(({ point }) => new Vector3(...point).sub(this.document.origin));
      this.#tag = {
        text: quantity(from.distanceTo(to), this.document.contents.unit),
        at: from.lerp(to, 0.5),
      };
      this.#markLine(points);
    }
    this.#markPoints(points);
    this.#fill(...details.measurementBlocks(this.document, picks));
  }

  /** Keeps the distance's label on its line. */
  placeTag(): void {
    const tag = byId("tag");
    tag.hidden = !this.#tag;
    if (!this.#tag) return;
    const { x, y } = this.stage.toPixel(this.#tag.at);
    tag.textContent = this.#tag.text;
    Object.assign(tag.style, { left: `${x}px`, top: `${y}px` });
  }
}
