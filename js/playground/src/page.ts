/** The page's elements. Text reaches them only through `textContent` and `value`, never as markup. */

function element<T extends HTMLElement>(id: string, kind: new () => T): T {
  const found = document.getElementById(id);
  if (found instanceof kind) return found;
  throw new Error(`the page has no ${kind.name} #${id}`);
}

export const page = {
  text: element("text", HTMLTextAreaElement),
  dictionary: element("dictionary", HTMLSelectElement),
  method: element("method", HTMLSelectElement),
  open: element("open", HTMLButtonElement),
  file: element("file", HTMLInputElement),
  share: element("share", HTMLButtonElement),
  shared: element("shared", HTMLElement),
  link: element("link", HTMLInputElement),
  linkNote: element("link-note", HTMLElement),
  problem: element("problem", HTMLElement),
  status: element("status", HTMLElement),
  result: element("result", HTMLElement),
  sizeOfText: element("size-text", HTMLTableRowElement),
  sizeOfGzip: element("size-gzip", HTMLTableRowElement),
  sizeOfOurs: element("size-ours", HTMLTableRowElement),
  tokens: element("tokens", HTMLElement),
  tokenNote: element("token-note", HTMLElement),
};

/** Such as "1 byte" or "1,200 bytes". */
export function counted(count: number, thing: string): string {
  const number = count.toLocaleString("en", { maximumFractionDigits: 1 });
  return `${number} ${thing}${number === "1" ? "" : "s"}`;
}
