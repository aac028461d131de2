import { defineConfig } from "vite";

export default defineConfig({
  base: "./", // So that the built folder can be hosted under any path.
  worker: { format: "es" },
  build: {
    target: "es2022",
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 800,
    modulePreload: { polyfill: false },
  },
});
