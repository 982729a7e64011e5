import { defineConfig } from "vite";

export default defineConfig({
  // Nothing is inlined as a data: URL, which the content security policy would refuse.
  build: { outDir: "../../artifacts/web", emptyOutDir: true, assetsInlineLimit: 0 },
});
