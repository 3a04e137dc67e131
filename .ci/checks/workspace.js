// What the checks share: the list of packages, and running a command.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** Each package and app that has a package.json, with that and its folder. */
export const projects = ["packages", "apps"].flatMap((group) =>
  readdirSync(join(root, group)).flatMap((name) => {
    const folder = join(root, group, name);
    if (!existsSync(join(folder, "package.json"))) return [];
    return { name, group, folder, manifest: JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) };
  }),
);

/** The path of a tool that the root installs. */
export const tool = (name) => join(root, "node_modules", ".bin", name);

/** Returns the standard output, or throws with all that the command printed. */
export function run(command, args, cwd = root) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: "utf8", timeout: 600_000 });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed in ${cwd}:\n${error ?? ""}${stdout}${stderr}`);
  return stdout;
}
