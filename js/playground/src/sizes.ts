/** The bars that compare sizes. */

import type { Bytes } from "../syllabary/index.js";
import { counted, page } from "./page.js";

export async function gzipSize(bytes: Bytes): Promise<number> {
  const packed = new Blob([bytes]).stream().pipeThrough(new CompressionStream("gzip"));
  return (await new Response(packed).arrayBuffer()).byteLength;
}

export function showSizes(text: number, gzip: number, ours: number): void {
  const show = (row: HTMLTableRowElement, size: number): void => {
    const [, bar, figure] = row.cells;
    const width = `${(100 * size) / Math.max(text, gzip, ours)}%`;
    bar?.querySelector("div")?.style.setProperty("width", width);
    figure?.replaceChildren(`${counted(size, "byte")}, ${Math.round((100 * size) / text)}%`);
  };
  show(page.sizeOfText, text);
  show(page.sizeOfGzip, gzip);
  show(page.sizeOfOurs, ours);
}
