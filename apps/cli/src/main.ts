#!/usr/bin/env node
import { runProgram } from "./frame/program.js";

// All output is written synchronously, so nothing is lost, and a timer in a user's module cannot keep us alive.
process.exit(await runProgram(process.argv.slice(2)));
