// Fails if imports form a cycle, between files or between the folders of src. Imports of types count too.
// Each file at the top of src counts as a folder of its own.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const root = fileURLToPath(new URL("../src", import.meta.url));

function importsOf(file) {
  const { importedFiles } = ts.preProcessFile(readFileSync(join(root, file), "utf8"));
  return importedFiles
    .filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName }) => {
      const target = join(dirname(file), fileName.split("?")[0]);
      const found = [`${target}.ts`, `${target}.tsx`, target].find((path) => existsSync(join(root, path)));
      if (!found) throw new Error(`${file} imports ${fileName}, which does not exist.`);
      return found;
    });
}

/** One cycle among the [from, to] edges, as the list of its nodes; or null. */
function findCycle(edges) {
  const cleared = new Set();
  function visit(node, path) {
    if (path.includes(node)) return [...path.slice(path.indexOf(node)), node];
    if (cleared.has(node)) return null;
    for (const [, next] of edges.filter(([from]) => from === node)) {
      const cycle = visit(next, [...path, node]);
      if (cycle) return cycle;
    }
    cleared.add(node);
    return null;
  }
  return edges.map(([from]) => visit(from, [])).find(Boolean) ?? null;
}

const files = readdirSync(root, { recursive: true }).filter((file) => /\.tsx?$/.test(file));
const fileEdges = files.flatMap((file) => importsOf(file).map((target) => [file, target]));
const folderEdges = fileEdges.map((edge) => edge.map((file) => file.split(sep)[0])).filter(([from, to]) => from !== to);

for (const [kind, edges] of Object.entries({ files: fileEdges, folders: folderEdges })) {
  const cycle = findCycle(edges);
  if (cycle) {
    console.error(`These ${kind} import each other in a cycle: ${cycle.join(" -> ")}`);
    process.exitCode = 1;
  }
}
