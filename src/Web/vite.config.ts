import { defineConfig } from "vite";

export default defineConfig({
  build: {
    outDir: "../../artifacts/web",
    emptyOutDir: true,
    // Nothing is inlined as a data: URL, which the content security policy would refuse.
    assetsInlineLimit: 0,
    rolldownOptions: {
      input: { index: "index.html", field: "field.html", "field-worker": "src/field/worker.ts" },
      // A service worker must keep its address.
      output: { entryFileNames: ({ name }) => (name === "field-worker" ? "[name].js" : "assets/[name]-[hash].js") },
    },
  },
});
