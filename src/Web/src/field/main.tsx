import "leaflet/dist/leaflet.css";
import "../styles/theme.css";
import "../styles/base.css";
import "../styles/map.css";
import "../styles/search-map.css";
import "../styles/field.css";
import { render } from "preact";
import { authorizeWith } from "../api/client";
import { applyTheme } from "../shell/theme";
import { FieldPage } from "./FieldPage";
import { Link } from "./Link";

/** Caches this page's files, for the worker to serve when it is reloaded with no network. */
async function prepareForOffline(): Promise<void> {
  const files = performance.getEntriesByType("resource").map(({ name }) => new URL(name).pathname);
  const cache = await caches.open("field");
  await cache.addAll([...new Set(["/field", ...files.filter((path) => path.startsWith("/assets/"))])]);
  await navigator.serviceWorker.register("/field-worker.js", { scope: "/field" });
}

const token = location.hash.slice(1);
authorizeWith(token);
applyTheme();
render(<FieldPage link={new Link(token)} />, document.getElementById("field")!);

// Another call-out's link differs only in its fragment, so the browser does not reload by itself.
addEventListener("hashchange", () => location.reload());
addEventListener("load", () => {
  if (isSecureContext) void prepareForOffline().catch(() => undefined);
});
