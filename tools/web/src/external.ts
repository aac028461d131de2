// Finding the file that an external reference names.

import type { ExternalFiles, Source } from "./types.js";

/** Exporters write whole paths of other machines, in any letter case. */
function lastPart(path: string): string {
  return path.slice(path.search(/[^/\\:]*$/)).trim();
}

function stem(name: string): string {
  return lastPart(name)
    .toLowerCase()
    .replace(/(\.ige?s)?(\.gz)?$/, "");
}

export async function findExternal(
  files: ExternalFiles,
  name: string,
): Promise<Source | undefined> {
  if (typeof files === "function") return (await files(name)) ?? undefined;
  const named: [string, Source][] =
    Symbol.iterator in files ? [...files].map((file) => [file.name, file]) : Object.entries(files);
  const found =
    named.find(([known]) => known === name) ??
    named.find(([known]) => lastPart(known) === lastPart(name)) ??
    named.find(([known]) => stem(known) === stem(name));
  return found?.[1];
}
