import type { Html } from "@minorant/app-common/report";

export function element<Type extends HTMLElement = HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

/** The only way by which markup enters the page. `Html` has escaped every string in it. */
export function setHtml(id: string, content: Html): void {
  element(id).innerHTML = content.text;
}

/** Fills a card, or hides it. */
export function setCard(id: string, content?: Html): void {
  (element(id).closest("section") as HTMLElement).hidden = !content;
  if (content) setHtml(id, content);
  else element(id).replaceChildren();
}
