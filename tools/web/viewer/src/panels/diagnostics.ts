// The list of what is wrong with the file.

import type { Diagnostic } from "igeskit";
import { byId, element } from "../dom";
import { capitalize } from "../format";

const PAGE = 200;

export class DiagnosticList {
  readonly #known = new Map<string, Diagnostic>();
  #limit = PAGE;

  constructor(private readonly goTo: (diagnostic: Diagnostic) => void) {}

  /** Returns those that are new, since each result repeats what building the scene found. */
  add(diagnostics: Diagnostic[]): Diagnostic[] {
    const fresh = diagnostics.filter((diagnostic) => {
      const key = JSON.stringify(diagnostic);
      return !this.#known.has(key) && this.#known.set(key, diagnostic);
    });
    this.#render();
    return fresh;
  }

  #render(): void {
    const all = [...this.#known.values()].sort((a, b) => a.severity.localeCompare(b.severity));
    const badge = byId("diagnostic-count");
    badge.textContent = all.length > 0 ? String(all.length) : "";
    badge.classList.toggle("error", all.at(0)?.severity === "error");

    const list = byId("diagnostics");
    const onclick = (): void => {
      this.#limit += 4 * PAGE;
      this.#render();
    };
    list.replaceChildren(
      ...all.slice(0, this.#limit).map((diagnostic) => this.#createItem(diagnostic)),
    );
    if (all.length === 0)
      list.append(element("p", { className: "note" }, "Nothing is wrong with this file."));
    if (all.length > this.#limit)
      list.append(
        element(
          "button",
          { className: "more", onclick },
          `Show more of the other ${all.length - this.#limit}`,
        ),
      );
  }

  #createItem(diagnostic: Diagnostic): HTMLElement {
    const { severity, code, de, line, message } = diagnostic;
    const place = [code, de !== null && `D${de}`, line !== null && `line ${line}`]
      .filter(Boolean)
      .join(" · ");
    const heading = element(
      "span",
      {},
      element("b", {}, capitalize(severity)),
      " ",
      element("small", {}, place),
    );
    const item = element(
      de === null ? "div" : "button",
      { className: `diagnostic ${severity}` },
      heading,
      message,
    );
    if (de === null) return item;
    item.onclick = () => {
      for (const other of byId("diagnostics").children)
        other.setAttribute("aria-current", String(other === item));
      this.goTo(diagnostic);
    };
    return item;
  }
}
