import { defineConfig } from "tsup";
import { library } from "../../tsup.config.js";

export default defineConfig(library(["index", "modeling", "linalg", "parallel"]));
