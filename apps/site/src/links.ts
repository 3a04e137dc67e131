import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Parser } from "htmlparser2";

/** The site is checked as if it lay in a folder of a server, so a link that starts at the server's root is broken. */
const BASE = "site://host/folder/";

/** A sentence for each link, picture or script that leads to no file or to no anchor. Other sites are not asked. */
export function brokenLinks(folder: string): string[] {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => file.replaceAll("\\", "/"));
  const pages = new Map(
    files
      .filter((file) => file.endsWith(".html"))
      .map((file) => [file, scan(readFileSync(join(folder, file), "utf8"))]),
  );
  const present = new Set(files);
  const faultOf = (from: string, link: string) => {
    const { protocol, href, pathname, hash } = new URL(link, BASE + from);
    if (protocol !== "site:") return undefined;
    const path = decodeURIComponent(pathname.replace(/\/$/, "/index.html")).slice("/folder/".length);
    if (!href.startsWith(BASE) || !present.has(path)) return "no file";
    return hash && pages.get(path)?.anchors.has(decodeURIComponent(hash.slice(1))) === false ? "no anchor" : undefined;
  };
  return [...pages].flatMap(([file, { links }]) =>
    [...links].flatMap((link) => {
      const fault = faultOf(file, link);
      return fault ? [`${file}: ${link} leads to ${fault}.`] : [];
    }),
  );
}

function scan(html: string): { links: Set<string>; anchors: Set<string> } {
  const [links, anchors] = [new Set<string>(), new Set<string>()];
  new Parser({
    onattribute(name, value) {
      if (name === "href" || name === "src") links.add(value);
      else if (name === "id") anchors.add(value);
    },
  }).end(html);
  return { links, anchors };
}
