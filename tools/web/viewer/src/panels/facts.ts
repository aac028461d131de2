// The pieces that the details panel is made of.

import type { Entity, Param } from "igeskit";
import { element } from "../dom";
import type { Child } from "../dom";

/** A label and its value. One without a value is left out. */
export type Fact = [label: string, value: Child];

const MAX_LISTED = 500;

export function factList(facts: Fact[], className = ""): HTMLElement {
  const list = element("dl", { className });
  for (const [label, value] of facts)
    if (value) list.append(element("dt", {}, label), element("dd", {}, value));
  return list;
}

export function block(title: string, facts: Fact[], ...more: Child[]): HTMLElement {
  return element("section", {}, element("h3", {}, title), factList(facts), ...more);
}

export function heading(title: string, subtitle: string, ...more: Child[]): HTMLElement {
  return element(
    "section",
    {},
    element("div", {}, element("h2", {}, title), element("p", { className: "note" }, subtitle)),
    ...more,
  );
}

export function typeOf({ type, kind, form, formName }: Entity): string {
  return `${type} ${kind}${formName ? `, ${formName}` : form !== 0 ? `, form ${form}` : ""}`;
}

/** Its contents are made when it is first opened, since a net may have thousands of points. */
function fold(summary: Child[], fill: () => Node): HTMLDetailsElement {
  const details = element("details", {}, element("summary", {}, ...summary));
  details.addEventListener("toggle", () => details.append(fill()), { once: true });
  return details;
}

function members(value: Param[] | Record<string, Param>, first = 0): HTMLElement {
  const entries = Object.entries(value);
  const facts = entries
    .slice(first, first + MAX_LISTED)
    .map(([name, item]): Fact => [name, paramValue(item)]);
  const left = entries.length - first - MAX_LISTED;
  const rest = left > 0 && fold([`${left} more`], () => members(value, first + MAX_LISTED));
  return element("div", {}, factList(facts, "params"), rest);
}

/** In full, as the file has it. */
function paramValue(value: Param): Child {
  if (value === null || typeof value !== "object") return String(value ?? "none");
  if (!Array.isArray(value)) return members(value);
  if (value.length <= 4 && value.every((item) => typeof item === "number"))
    return value.join(", ") || "none";
  return fold([value.length === 1 ? "1 item" : `${value.length} items`], () => members(value));
}

/** An entity's parameters, and links to what it points to. */
export function parameters(
  entity: Entity,
  open: boolean,
  follow: (de: number) => void,
): HTMLElement {
  const summary = [`Parameters of D${entity.de}`, element("small", {}, `Type ${entity.type}`)];
  const link = (de: number): HTMLElement =>
    element("button", { className: "link", onclick: () => follow(de) }, `D${de}`);
  const details = fold(summary, () => {
    const links =
      entity.refs.length > 0 && element("span", {}, ...entity.refs.slice(0, MAX_LISTED).map(link));
    return element("div", {}, members(entity.params), factList([["points to", links]], "params"));
  });
  details.open = open;
  return element("section", {}, details);
}
