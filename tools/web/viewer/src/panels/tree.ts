// The tree of instances, bodies and faces, with its search.

import type { Document, Row } from "../document";
import { byId, control, element } from "../dom";
import * as format from "../format";

const PAGE = 300;

export interface TreeActions {
  select(row: Row): void;
  zoom(row: Row): void;
  toggle(row: Row): void;
  density(): number;
}

export class Tree {
  readonly #list = byId("tree");
  readonly #search = control("search");
  #expanded = new Set<Row>();
  /** While searching: the matches and the rows that hold them. */
  #found: { matches: Set<Row>; holders: Set<Row> } | undefined;
  #lines: { row: Row; depth: number }[] = [];
  #limit = PAGE;
  #selected: Row | undefined;

  constructor(
    private readonly document: Document,
    private readonly actions: TreeActions,
  ) {
    this.#search.value = "";
    this.#search.oninput = () => this.#find();
    this.#search.onkeydown = (event) => {
      const first = this.#lines.find(({ row }) => this.#found?.matches.has(row) ?? true);
      if (!first || (event.key !== "ArrowDown" && event.key !== "Enter")) return;
      event.preventDefault();
      this.#go(first.row);
    };
    this.#find();
  }

  #find(): void {
    const { root } = this.document;
    const text = this.#search.value.trim().toLowerCase();
    const de = /^d?\d+$/.test(text) ? Number(text.replace("d", "")) : NaN;
    const [matches, holders] = [new Set<Row>(), new Set<Row>()];
    const visit = (row: Row): boolean => {
      if (
        row.de === de ||
        row.label
          .replace(/ · D\d+$/, "")
          .toLowerCase()
          .includes(text)
      )
        matches.add(row);
      if (row.children.filter(visit).length > 0) holders.add(row);
      return matches.has(row) || holders.has(row);
    };
    if (text) visit(root);
    this.#found = text ? { matches, holders } : undefined;
    this.#expanded = new Set(holders);
    // Open down to the first level that offers a choice.
    for (let row = root; !text && row.children.length > 0; row = row.children[0]) {
      this.#expanded.add(row);
      if (row.children.length > 1) break;
    }
    this.#limit = PAGE;
    this.render();
    this.#list.scrollTop = 0;
  }

  /** Mark a row, and bring it into view. */
  show(row: Row | undefined): void {
    this.#selected = row;
    for (let above = row?.parent; above; above = above.parent) this.#expanded.add(above);
    this.render();
    this.#list.querySelector('[aria-selected="true"]')?.scrollIntoView({ block: "nearest" });
  }

  #collect(row: Row, depth: number, withinMatch: boolean): void {
    const matches = withinMatch || (this.#found?.matches.has(row) ?? true);
    if (!matches && !this.#found?.holders.has(row)) return;
    this.#lines.push({ row, depth });
    if (!this.#expanded.has(row)) return;
    for (const child of row.children)
      this.#collect(child, depth + 1, matches && !this.#found?.holders.has(row));
  }

  render(): void {
    const focused = this.#list.contains(window.document.activeElement);
    this.#lines = [];
    this.#collect(this.document.root, 0, false);
    const current = Math.max(
      this.#lines.findIndex(({ row }) => row === this.#selected),
      0,
    );
    // Only a window of a long list is in the page. It always holds the selection.
    const first = current < this.#limit ? 0 : current - PAGE / 2;
    const shown = this.#lines.slice(first, first + this.#limit);
    const items = shown.map(({ row, depth }, i) =>
      this.#createItem(row, depth, first + i === current),
    );
    const left = this.#lines.length - shown.length;
    const onclick = (): void => {
      this.#limit += 3 * PAGE;
      this.render();
    };
    this.#list.replaceChildren(...items);
    if (left > 0)
      this.#list.append(
        element("button", { className: "more", onclick }, `Show more of the other ${left}`),
      );
    if (items.length === 0)
      this.#list.append(element("p", { className: "note" }, "Nothing matches."));
    if (focused) items.at(current - first)?.focus({ preventScroll: true });
  }

  #summary(row: Row): string {
    const { document } = this;
    if (row.kind || row.children.length === 0) return "";
    const volume = document.total(row, "volume");
    const open = row.bodies.filter((body) => !document.contents.bodies[body].closed).length;
    if (volume === null) {
      if (row.faces.length > 0)
        return `${open > 0 ? "open · " : ""}${format.count(row.faces.length, "face")}`;
      return row.curves.length > 0
        ? format.count(row.curves.length, "curve")
        : format.count(row.pointSets.length, "entity", "entities");
    }
    const mass = format.mass(document.grams(volume, this.actions.density()), 4);
    return `${format.quantity(volume, `${document.contents.unit}³`, 6)} · ${mass}${open > 0 ? ` · ${open} open` : ""}`;
  }

  #createItem(row: Row, depth: number, current: boolean): HTMLElement {
    const off = row.children.length + Number(Boolean(row.kind)) > 0 && this.document.isHidden(row);
    const summary = this.#summary(row);
    const twist = element("span", { className: "twist" });
    const eye = element("span", { className: "eye", title: off ? "Show" : "Hide" });
    const label = element(
      "span",
      { className: "label" },
      element("span", { title: row.label }, row.label),
      summary && element("small", {}, summary),
    );
    const item = element(
      "div",
      { className: off ? "row off" : "row", tabIndex: current ? 0 : -1 },
      twist,
      label,
      eye,
    );
    item.setAttribute("role", "treeitem");
    item.setAttribute("aria-level", String(depth + 1));
    item.setAttribute("aria-selected", String(row === this.#selected));
    if (off) item.setAttribute("aria-description", "hidden");
    if (row.children.length > 0)
      item.setAttribute("aria-expanded", String(this.#expanded.has(row)));
    item.style.setProperty("--depth", String(Math.min(depth, 10)));
    item.onclick = ({ target, detail }) => {
      if (target === eye) this.actions.toggle(row);
      else if (target === twist) this.#expand(row, !this.#expanded.has(row));
      else if (detail === 2) this.actions.zoom(row);
      else this.#go(row);
    };
    item.onkeydown = (event) => this.#press(row, event);
    return item;
  }

  #expand(row: Row, expanded: boolean): void {
    this.#expanded[expanded ? "add" : "delete"](row);
    this.render();
  }

  #go(row: Row | undefined): void {
    if (!row) return;
    this.actions.select(row);
    this.#list.querySelector<HTMLElement>('[aria-selected="true"]')?.focus();
  }

  #press(row: Row, event: KeyboardEvent): void {
    const at = this.#lines.findIndex((line) => line.row === row);
    const goTo = (line: number): void => this.#go(this.#lines.at(line)?.row);
    const expanded = this.#expanded.has(row);
    const action = {
      ArrowDown: () => goTo(at + 1),
      ArrowUp: () => goTo(Math.max(at - 1, 0)),
      Home: () => goTo(0),
      End: () => goTo(-1),
      ArrowRight: () => (expanded ? goTo(at + 1) : this.#expand(row, row.children.length > 0)),
      ArrowLeft: () => (expanded ? this.#expand(row, false) : this.#go(row.parent)),
      Enter: () => (this.#go(row), this.actions.zoom(row)),
      " ": () => this.actions.toggle(row),
    }[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }
}
