// Solves the stochastic program of capacity-model.ts with its scenarios on two threads.
import { minimizeModule } from "@minorant/parallel";
import { plants } from "./capacity-model.js";

const { status, value, point } = await minimizeModule(new URL("capacity-model.js", import.meta.url), { threads: 2 });
console.log(`${status}: expected cost ${value.toFixed(2)} an hour`);
for (const [j, { name }] of plants.entries()) console.log(`  ${name}: ${point[j].toFixed(1)}`);
