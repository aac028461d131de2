// The page: opening files, and the controls that outlast one.

import sampleUrl from "../../../../testdata/samples/rotor.igs?url";
import { Document } from "./document";
import { byId, control } from "./dom";
import { connectInput } from "./input";
import { attempt, showMessage, watcher } from "./panels/notices";
import { Stage } from "./render/stage";
import type { UpAxis, View } from "./render/stage";
import { darkScheme } from "./render/theme";
import { drawTriad } from "./render/triad";
import { Session } from "./session";
import { Workspace } from "./workspace";

let workspace: Workspace | undefined;
let opening: Session | undefined;

/** The file that is open stays so until the new one is ready. */
async function load(stage: Stage, files: File[], encoding?: string): Promise<void> {
  opening?.close();
  const session = (opening = new Session(files, encoding, watcher));
  showMessage("");
  try {
    const { name, unused } = await session.read();
    const opened = new Document(name, await session.ask("contents"), session);
    workspace?.dispose();
    document.body.classList.remove("empty");
    byId("title").textContent = name;
    document.title = `${name} – igeskit viewer`;
    workspace = new Workspace(stage, opened, (chosen) => open(stage, files, chosen));
    const notes = [
      !opened.contents.mesh.box && `${name} has no face, curve or point that can be shown.`,
      unused.length > 0 && `Not opened, since ${name} does not refer to them: ${unused.join(", ")}`,
    ];
    showMessage(notes.filter(Boolean).join("\n"));
  } catch (error) {
    session.close();
    throw error;
  } finally {
    if (opening === session) opening = undefined;
  }
}

function open(stage: Stage, files: File[], encoding?: string): void {
  if (files.length > 0) attempt(load(stage, files, encoding), `Cannot open ${files[0].name}`);
}

/** Only from the page's own host. */
async function fetchFile(address: string, name?: string): Promise<File> {
  const url = new URL(address, location.href);
  if (url.origin !== location.origin) throw new Error(`${address} is on another host`);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${address} gives status ${response.status}`);
  return new File(
    [await response.blob()],
    name ?? decodeURIComponent(url.pathname.replace(/.*\//, "")),
  );
}

function connectOpening(stage: Stage): void {
  const chooser = control("chooser");
  const openFetched = (files: Promise<File>[]): void =>
    attempt(
      Promise.all(files).then((fetched) => open(stage, fetched)),
      "Cannot fetch the file",
    );
  byId("open").onclick = byId("choose").onclick = () => chooser.click();
  chooser.onchange = () => {
    open(stage, [...(chooser.files ?? [])]);
    chooser.value = ""; // So that the same file can be chosen again.
  };
  byId("sample").onclick = byId("help-sample").onclick = () =>
    openFetched([fetchFile(sampleUrl, "rotor.igs")]);

  document.ondragover =
    document.ondragleave =
    document.ondrop =
      (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        document.body.classList.toggle("dropping", event.type === "dragover");
        if (event.type === "drop") open(stage, [...event.dataTransfer.files]);
      };
  openFetched(
    new URLSearchParams(location.search).getAll("file").map((address) => fetchFile(address)),
  );
}

function connectControls(stage: Stage): void {
  const [view, up, save] = [control("view"), control("up"), byId("save")];
  byId("fit").onclick = () => workspace?.fit();
  view.onchange = () => workspace?.setView(view.value as View);

  stage.setUp(up.value as UpAxis);
  up.onchange = () => {
    stage.setUp(up.value as UpAxis);
    workspace?.setView((view.value || "iso") as View);
  };
  stage.afterDraw.push(() => {
    view.value = stage.view ?? "";
    drawTriad(byId("triad"), stage.camera);
    workspace?.inspector.placeTag();
  });
  darkScheme.onchange = () => {
    workspace?.view.rebuild();
    stage.requestDraw();
  };

  for (const button of save.querySelectorAll("button")) {
    button.onclick = () => {
      save.removeAttribute("open");
      save.querySelector("summary")?.focus();
      if (workspace) attempt(workspace.save(button.dataset["save"] as "png"), "Cannot save");
    };
  }
  document.onpointerdown = ({ target }) => {
    if (!save.contains(target as Node)) save.removeAttribute("open");
  };

  const help = byId("help") as HTMLDialogElement;
  byId("show-help").onclick = () => help.showModal();
  for (const button of help.querySelectorAll("button"))
    button.addEventListener("click", () => help.close());
}

function start(): void {
  let stage: Stage;
  try {
    stage = new Stage(byId("canvas") as HTMLCanvasElement);
  } catch {
    return showMessage("This browser offers no WebGL 2, which the viewer needs.", "error");
  }
  connectControls(stage);
  connectInput(stage, () => workspace);
  connectOpening(stage);
}

start();
