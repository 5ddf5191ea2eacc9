/** The text as tokens, coloured by their cost. A pointer or the arrow keys pick one to read it. */

import type { Token } from "../syllabary/index.js";
import { counted, page } from "./page.js";

/** The bits per byte at which each colour of the legend ends. */
const STEPS = [1.5, 2.5, 4, 6];
/** More would make typing slow. */
const MAX_SHOWN = 3000;

let shown: Token[] = [];
let picked = -1;

export function showTokens(tokens: Token[]): void {
  shown = tokens.slice(0, MAX_SHOWN);
  picked = -1;
  page.tokens.removeAttribute("aria-activedescendant");
  page.tokens.replaceChildren(...shown.map(spanOf));
  const all = counted(tokens.length, "token");
  const count = shown.length < tokens.length ? `The first ${MAX_SHOWN} of ${all}` : all;
  page.tokenNote.textContent = `${count}. Point at one, or use the arrow keys, for its cost.`;
}

function spanOf(token: Token, at: number): HTMLElement {
  const span = document.createElement("span");
  span.textContent = token.text;
  span.id = `token-${at}`;
  span.className = `cost-${STEPS.filter((step) => token.bits / token.byteLength >= step).length}`;
  span.role = "option";
  span.ariaLabel = describe(token);
  return span;
}

function describe({ text, bits, byteLength: bytes }: Token): string {
  const rate = `${(bits / bytes).toFixed(1)} bits per byte`;
  // The isolates keep a token that runs from right to left from turning the sentence round.
  const quoted = `\u2068${JSON.stringify(text)}\u2069`;
  return `${quoted}: ${counted(bytes, "byte")} in ${counted(bits, "bit")}, ${rate}`;
}

function pick(at: number): void {
  const [token, span] = [shown[at], page.tokens.children[at]];
  if (token === undefined || span === undefined) return;
  page.tokens.children[picked]?.removeAttribute("aria-selected");
  picked = at;
  span.ariaSelected = "true";
  page.tokens.setAttribute("aria-activedescendant", span.id);
  page.tokenNote.textContent = describe(token);
}

page.tokens.addEventListener("pointerover", (event) => {
  pick([...page.tokens.children].indexOf(event.target as Element));
});

page.tokens.addEventListener("keydown", (event) => {
  const forward = getComputedStyle(page.tokens).direction === "rtl" ? -1 : 1;
  const moves: Record<string, number> = {
    ArrowRight: picked + forward,
    ArrowLeft: picked - forward,
    ArrowDown: picked + 1,
    ArrowUp: picked - 1,
    Home: 0,
    End: shown.length - 1,
  };
  const to = moves[event.key];
  if (to === undefined || event.altKey || event.metaKey) return;
  event.preventDefault();
  pick(Math.max(to, 0));
  page.tokens.children[picked]?.scrollIntoView({ block: "nearest" });
});
