// A reader needs the types that the exports name, such as that of `task.variables`, but not the plumbing behind those.
import {
  type Application,
  Converter,
  normalizePath,
  type ProjectReflection,
  type Reflection,
  ReflectionKind,
} from "typedoc";

/** The heading under which the plugin for missing exports gathers such types. */
export const UNEXPORTED = "Types that are not exported";

/** An export names a type, whose fields name further types. Those that lie further away than this are plumbing. */
const DEPTH = 2;

export function keepOnlyNearTypes(app: Application): void {
  // After the plugin, and before TypeDoc sorts the pages into groups.
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => prune(app, project), -1);
}

function prune({ serializer }: Application, project: ProjectReflection): void {
  const all = project.getReflectionsByKind(ReflectionKind.All);
  const far = new Set(all.filter(({ parent }) => parent?.name === UNEXPORTED));
  // Nobody can call the constructor of a class that is not exported.
  for (const member of all) {
    if (member.kindOf(ReflectionKind.Constructor) && far.has(member.parent as Reflection))
      project.removeReflection(member);
  }
  Object.assign(serializer, { project, projectRoot: normalizePath(process.cwd()) });
  let reached = all.filter(({ name, parent }) => parent?.parent === project && name !== UNEXPORTED);
  for (let depth = 0; depth < DEPTH; depth++) {
    // In TypeDoc's JSON, each mention of a type has the id of its page as its target.
    const json = JSON.stringify(reached.map((reflection) => reflection.toObject(serializer)));
    const named = new Set(json.match(/(?<="target":)\d+/g)?.map(Number));
    // The plugin also gathers members that an export inherits, which have no page to go to.
    reached = [...far].filter((type) => named.has(type.id) && !type.kindOf(ReflectionKind.SomeMember));
    for (const type of reached) far.delete(type);
  }
  for (const type of far) project.removeReflection(type);
}
