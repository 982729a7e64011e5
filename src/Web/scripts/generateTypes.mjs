// Starts a Psapd and a Rescue on loopback, and writes src/generated from their OpenAPI documents.
// With --check it writes nothing, and fails if a file there is out of date.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { schemaTypes } from "./schemaTypes.mjs";

const kinds = { psapd: "Psapd", rescue: "Rescue" };
const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function fetchWhenUp(url, child) {
  while (child.exitCode === null && child.signalCode === null) {
    const response = await fetch(url).catch(() => null);
    if (response?.ok) return response.json();
    if (response) throw new Error(`${url} answered ${response.status}.`);
    await setTimeout(200);
  }
  throw new Error(`ng911 exited before it served ${url}.`);
}

async function documentOf(name) {
  const folder = await mkdtemp(join(tmpdir(), "ng911-types-"));
  const config = join(folder, "ng911.json");
  const port = await freePort();
  const service = { Kind: kinds[name], Http: `http://127.0.0.1:${port}`, Sip: `udp:127.0.0.1:${port}` };
  await writeFile(config, JSON.stringify({ DataDirectory: folder, Services: { [name]: service } }));

  const child = spawn(pathOf("../../../ng911"), ["run", name, "--config", config], {
    stdio: ["ignore", "ignore", "inherit"],
  });
  const exited = once(child, "exit");
  try {
    return await fetchWhenUp(`${service.Http}/openapi/v1.json`, child);
  } finally {
    child.kill();
    await exited;
    await rm(folder, { recursive: true });
  }
}

// Both are fetched before either is written, because a change under src makes the launcher build again.
const documents = {};
for (const name of Object.keys(kinds)) documents[name] = await documentOf(name);

for (const [name, document] of Object.entries(documents)) {
  const path = pathOf(`../src/generated/${name}.ts`);
  const types = await schemaTypes(document, path);
  if (types === (await readFile(path, "utf8").catch(() => null))) {
    console.log(`${name}.ts is up to date.`);
  } else if (process.argv.includes("--check")) {
    console.error(`${name}.ts is out of date. Run: npm --prefix src/Web run types`);
    process.exitCode = 1;
  } else {
    await writeFile(path, types);
    console.log(`${name}.ts was rewritten.`);
  }
}
