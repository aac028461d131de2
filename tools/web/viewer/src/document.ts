// The file that is open: what is in it, what is hidden, and the tree that lists it.

import type { AssemblyNode, Body, MassProperties, Measures } from "igeskit";
import { Vector3 } from "three";
import { capitalize, count } from "./format";
import type { Session } from "./session";
import type { Contents } from "./worker/calls";

export const KINDS = ["faces", "curves", "pointSets"] as const;
export type Kind = (typeof KINDS)[number];

/** Indices into the scene's lists. */
export type Items = Record<Kind, number[]>;

export const NO_ITEMS: Items = { faces: [], curves: [], pointSets: [] };

/** A line of the tree. Its items and bodies include those of its children. */
export interface Row extends Items {
  label: string;
  de: number | null;
  bodies: number[];
  children: Row[];
  parent?: Row;
  /** Set on the row of one face, curve or point set. */
  kind?: Kind;
}

function group(label: string, de: number | null, children: Row[], bodies?: number[]): Row {
  const gather = (key: Kind | "bodies"): number[] => children.flatMap((child) => child[key]);
  const items = {
    faces: gather("faces"),
    curves: gather("curves"),
    pointSets: gather("pointSets"),
  };
  const row = { label, de, children, bodies: bodies ?? gather("bodies"), ...items };
  for (const child of children) child.parent = row;
  return row;
}

export class Document {
  readonly root: Row;
  readonly leaves: Record<Kind, Row[]> = { faces: [], curves: [], pointSets: [] };
  readonly hidden: Record<Kind, Set<number>> = {
    faces: new Set(),
    curves: new Set(),
    pointSets: new Set(),
  };
  /** The index of the body that each face is in. */
  readonly bodyOfFace: (number | undefined)[] = [];
  /** Everything is drawn from here, so that single precision is enough. */
  readonly origin: Vector3;
  readonly size: number;
  /** These come a moment after the picture. */
  measures: Measures | undefined;

  constructor(
    readonly name: string,
    readonly contents: Contents,
    readonly session: Session,
  ) {
    const { mesh, bodies, tree } = contents;
    this.origin = new Vector3(...mesh.origin);
    this.size = mesh.box
      ? new Vector3(...mesh.box.max).distanceTo(new Vector3(...mesh.box.min))
      : 0;
    bodies.forEach(({ faces }, body) => faces.forEach((face) => (this.bodyOfFace[face] ??= body)));
    mesh.faces.forEach((face, index) => this.#addLeaf("faces", index, "Face", face));
    for (const curve of mesh.curves) this.#addLeaf("curves", curve.index, "Curve", curve);
    for (const set of mesh.pointSets) this.#addLeaf("pointSets", set.index, "Points", set);
    this.root = group(name, null, this.#rowsIn(tree));
  }

  #addLeaf(
    kind: Kind,
    index: number,
    word: string,
    { de, name }: { de: number; name: string | null },
  ): void {
    const label = `${name ?? word} · D${de}`;
    this.leaves[kind][index] = {
      ...NO_ITEMS,
      [kind]: [index],
      kind,
      label,
      de,
      bodies: [],
      children: [],
    };
  }

  #leavesOf(kind: Kind, indices: number[]): Row[] {
    return indices
      .filter((index) => index in this.leaves[kind])
      .map((index) => this.leaves[kind][index]);
  }

  #rowsIn(node: AssemblyNode): Row[] {
    const bodies = node.bodies.map((index) => {
      const { name, number, de, faces } = this.contents.bodies[index];
      return group(name ?? `Body ${number}`, de || null, this.#leavesOf("faces", faces), [index]);
    });
    const unsewn = node.faces.filter((face) => this.bodyOfFace[face] === undefined);
    const others = [
      group("Other faces", null, this.#leavesOf("faces", unsewn)),
      group("Curves", null, this.#leavesOf("curves", node.curves)),
      group("Points", null, this.#leavesOf("pointSets", node.pointSets)),
    ];
    const rows = [...node.children.map((child) => this.#rowOf(child)), ...bodies, ...others];
    return rows.filter((row) => row.children.length > 0);
  }

  #rowOf(node: AssemblyNode): Row {
    const names = [...new Set([node.name, node.definitionName])].filter((name) => name);
    const rows = this.#rowsIn(node);
    const label = names.join(" · ") || `${capitalize(node.kind)} D${node.de ?? 0}`;
    if (rows.length !== 1 || node.bodies.length !== 1) return group(label, node.de, rows);
    // A node that holds just one body stands for it.
    return group(names.length > 0 ? label : rows[0].label, node.de, rows[0].children, node.bodies);
  }

  isHidden(items: Items): boolean {
    return KINDS.every((kind) => items[kind].every((index) => this.hidden[kind].has(index)));
  }

  setHidden(items: Items, hidden: boolean): void {
    for (const kind of KINDS)
      for (const index of items[kind]) this.hidden[kind][hidden ? "add" : "delete"](index);
  }

  /** The numbers of the bodies that have a face showing; null if that is all of them. */
  shownBodies(): number[] | null {
    const { bodies } = this.contents;
    const shown = bodies.filter(({ faces }) => !this.isHidden({ ...NO_ITEMS, faces }));
    return shown.length === bodies.length ? null : shown.map(({ number }) => number);
  }

  isWholeSolid({ closed, faces }: Body): boolean {
    return closed && !faces.some((face) => this.hidden.faces.has(face));
  }

  /** The sum over a row's bodies; null if none has this measure. */
  total(row: Row, key: keyof MassProperties & ("volume" | "area")): number | null {
    const values = row.bodies
      .map((body) => this.measures?.bodies[body][key] ?? null)
      .filter((value) => value !== null);
    return values.length > 0 ? values.reduce((sum, value) => sum + value) : null;
  }

  /** At true size, for a density in g/cm³. */
  grams(volume: number, density: number): number {
    const { mmPerUnit, scale } = this.contents.global;
    return volume * (mmPerUnit / scale / 10) ** 3 * density;
  }

  /** Such as "3 solids, 1 open body". */
  countBodies(row: Row): string {
    const solids = row.bodies.filter((body) => this.contents.bodies[body].closed).length;
    const open = row.bodies.length - solids;
    const parts = [
      solids > 0 && count(solids, "solid"),
      open > 0 && count(open, "open body", "open bodies"),
    ];
    return parts.filter(Boolean).join(", ");
  }
}
