// Writes the demo's outlines from the npm package us-atlas 3.0.1, which repackages the US Census Bureau's cartographic
// boundaries (public domain). In a scratch folder: npm install us-atlas@3.0.1 topojson-client@3 && node path/to/extract.mjs
// Given a folder, it writes every county and state there instead.
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";

const require = createRequire(`${process.cwd()}/`);
const { feature } = require("topojson-client");
const [, , folder] = process.argv;
const atlas = require("us-atlas/counties-10m.json");
const counties = ["36055", "53033", "27123", "30049", "18003"];
const rounded = (_, value) => (typeof value === "number" ? Number(value.toFixed(5)) : value);

for (const [layer, ids] of [["counties", counties], ["states", counties.map((id) => id.slice(0, 2))]]) {
  const lines = feature(atlas, atlas.objects[layer])
    .features.filter(({ id }) => folder || ids.includes(id))
    .map((outline) => JSON.stringify(outline, rounded));
  const file = folder ? `${folder}/${layer}.geojson` : new URL(`${layer}.geojson`, import.meta.url);
  writeFileSync(file, `{"type":"FeatureCollection","features":[\n${lines.join(",\n")}\n]}\n`);
}
