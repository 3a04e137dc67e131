import { defineConfig } from "vite";

// Vite only serves the finished site. A missing page is then an error, and not the front page.
export default defineConfig({ appType: "mpa" });
