// Makes TypeDoc's pages into a manual with a reference, and not the other way round.
import { renderMermaidSVG } from "beautiful-mermaid";
import type MarkdownIt from "markdown-it";
import {
  type Application,
  DefaultTheme,
  type DocumentReflection,
  KindRouter,
  type NavigationElement,
  type ProjectReflection,
  type Reflection,
} from "typedoc";
import type { Chapter, Page } from "./manual.js";

/** A page keeps its path, so `docs/bundle.md` is at `docs/bundle.html`. The playground's links rely on this. */
const addressOf = ({ path }: Page) => path.replace(/\.md$/, "");

/** Defines the theme and the router that are both called `manual`. */
export function defineTheme(
  { renderer }: Application,
  chapters: readonly Chapter[],
  documents: ReadonlyMap<DocumentReflection, Page>,
): void {
  class ManualRouter extends KindRouter {
    protected override getIdealBaseName(reflection: Reflection): string {
      const page = reflection.isDocument() && documents.get(reflection);
      return page ? addressOf(page) : `reference/${super.getIdealBaseName(reflection)}`;
    }
  }

  class ManualTheme extends DefaultTheme {
    override buildNavigation(project: ProjectReflection): NavigationElement[] {
      // The top level has one group, which holds the four entries.
      const entries = super.buildNavigation(project).flatMap(({ children = [] }) => children);
      const link = (page: Page) => ({ text: page.title, path: `${addressOf(page)}.html` });
      return [
        ...chapters.map(({ title, pages }) => ({ text: title, children: pages.map(link) })),
        { text: "API reference", children: entries },
        { text: "Playground", path: "playground/index.html" },
      ];
    }
  }

  renderer.defineRouter("manual", ManualRouter);
  renderer.defineTheme("manual", ManualTheme);
}

/** Makes the pages read as they do on a repository's host. */
export function extendMarkdown(parser: MarkdownIt): void {
  keepCodeInAnchors(parser);
  drawDiagrams(parser);
}

/** TypeDoc makes the anchor of a heading from its text tokens alone, so each span of code gets one as a child. */
function keepCodeInAnchors({ core }: MarkdownIt): void {
  core.ruler.push("code_in_anchors", ({ tokens, Token }) => {
    for (const token of tokens.flatMap(({ children }) => children ?? [])) {
      if (token.type !== "code_inline") continue;
      token.children = [Object.assign(new Token("text", "", 0), { content: token.content })];
    }
  });
}

/** Draws Mermaid diagrams while the site is built, in the colours of the page. */
function drawDiagrams({ renderer: { rules } }: MarkdownIt): void {
  const { fence } = rules;
  rules.fence = (tokens, index, ...rest) => {
    const { info, content } = tokens[index];
    if (info.trim() !== "mermaid") return fence?.(tokens, index, ...rest) ?? "";
    const svg = renderMermaidSVG(content, {
      bg: "var(--color-background)",
      fg: "var(--color-text)",
      transparent: true,
    });
    // The drawing would fetch a font from another site.
    return `<figure class="diagram">${svg.replace(/@import url\(.*?\);/g, "")}</figure>`;
  };
}
