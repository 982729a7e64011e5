// The field page's service worker: serves the page's files from its cache when the network is absent or very slow.

interface FetchEvent extends Event {
  request: Request;
  respondWith(response: Promise<Response>): void;
}

const patience = 4000;

async function freshOrKept(request: Request, path: string): Promise<Response> {
  const kept = await caches.match(path);
  if (!kept) return fetch(request);

  // An asset's name includes a hash of its content, so a cached copy is never out of date.
  const fresh = path === "/field" ? await fetch(path, { signal: AbortSignal.timeout(patience) }).catch(() => null) : null;
  return fresh?.ok ? fresh : kept;
}

addEventListener("fetch", (event) => {
  const fetching = event as FetchEvent;
  const { origin, pathname } = new URL(fetching.request.url);
  if (origin === location.origin && (pathname === "/field" || pathname.startsWith("/assets/"))) {
    fetching.respondWith(freshOrKept(fetching.request, pathname));
  }
});
