export { IndexChange } from "./index-change.js";
