// Two pictures of the playground's production plan: its blocks, and a run of `decompose` on them.
import { History } from "@minorant/app-common";
import { decompositionJob } from "@minorant/app-common/decomposition";
import { chartSvg, matrixSvg } from "@minorant/app-common/report";
import { decomposeAsync, findBlocks, readProblem } from "@minorant/facade";
import { lotSizing } from "@minorant/playground/examples";
import { picture, place, WIDTH } from "./frame.js";

const [PRODUCTS, WEEKS] = [8, 5];

function productionJob() {
  const input = readProblem(lotSizing(PRODUCTS, WEEKS));
  const blocks = findBlocks(input);
  if (!blocks) throw new Error("No blocks were found in the production plan.");
  return decompositionJob({ input, blocks }, (options) => decomposeAsync(input, { ...options, blocks }));
}

export function blocksPicture(): string {
  const title = `The matrix of a plan for ${PRODUCTS} products that share a machine for ${WEEKS} weeks`;
  return picture(title, 286, place(matrixSvg(productionJob().pattern()), 20, 0, WIDTH - 40, 284), [
    ["series0", "blocks: one for each product"],
    ["series1", "linking rows: the machine's time"],
  ]);
}

export async function boundsPicture(): Promise<string> {
  // The first run loads HiGHS and lets the code be compiled, which the picture is not about.
  await productionJob().run({});
  const history = new History();
  const { solution, labels } = await productionJob().run({ onProgress: (progress) => history.add(progress) });
  const moments = [...history.all(), { ...solution, bound: solution.incumbent ?? NaN }];
  const sides = (["objective", "bound"] as const).map((side, k) => ({
    name: labels[side],
    style: `series${k}`,
    points: moments.map((moment) => [moment.seconds, moment[side]] as const),
  }));
  const title = "The cost of the best plan lies between the two curves";
  const legend = sides.map(({ style, name }) => [style, name] as const);
  return picture(title, 280, place(chartSvg(title, sides, false, WIDTH - 24), 0, 0, WIDTH - 24, 280), legend);
}
