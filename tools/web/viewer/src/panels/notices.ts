// Progress and messages, at the foot of the view.

import { byId } from "../dom";
import { capitalize } from "../format";
import { Cancelled } from "../session";
import type { Session, Watcher } from "../session";

/** Work that is quicker than this shows no progress. */
const PATIENCE_MS = 250;

const busy = new Set<Session>();
let timer: ReturnType<typeof setTimeout> | undefined;

export const watcher: Watcher = {
  onBusy(session, isBusy) {
    const was = busy.size > 0;
    busy[isBusy ? "add" : "delete"](session);
    if (was === busy.size > 0) return;
    byId("viewport").setAttribute("aria-busy", String(!was));
    clearTimeout(timer);
    // One request often follows another at once, so the bar lingers for a moment.
    timer = setTimeout(
      () => {
        byId("progress").hidden = was;
        if (was) watcher.onProgress("working", NaN);
      },
      was ? 30 : PATIENCE_MS,
    );
  },

  onProgress(stage, fraction) {
    byId("progress-stage").textContent = `${capitalize(stage)}…`;
    if (Number.isNaN(fraction)) byId("progress-bar").removeAttribute("value");
    else byId("progress-bar").setAttribute("value", String(fraction));
  },
};

/** False if there was nothing to cancel. */
export function cancelWork(): boolean {
  const sessions = [...busy];
  for (const session of sessions) session.cancel();
  return sessions.length > 0;
}

export function showMessage(text: string, severity: "note" | "error" = "note"): void {
  byId("message").hidden = text === "";
  byId("message").classList.toggle("error", severity === "error");
  byId("message-text").textContent = text;
}

/** Let work run on its own. If it fails, say so after these words. */
export function attempt(work: Promise<unknown>, what: string): void {
  work.catch((error: unknown) => {
    if (!(error instanceof Cancelled)) showMessage(`${what}: ${(error as Error).message}`, "error");
  });
}

watcher.onProgress("working", NaN);
byId("cancel").onclick = cancelWork;
byId("dismiss").onclick = () => showMessage("");
