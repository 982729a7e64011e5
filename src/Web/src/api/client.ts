import { useEffect, useState } from "preact/hooks";
import { notify } from "../notices/Notices";

const timeLimit = 15_000;
export const uploadLimit = 180_000;

/** A request that failed, in words for the user. The status is 0 when the server could not be reached. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

let credentials = {};

/** For a page that has a token in place of a sign-in. */
export const authorizeWith = (token: string) => {
  credentials = { Authorization: `Bearer ${token}` };
};

/** A file is sent as it is, and anything else as JSON. */
export async function request<T = void>(method: string, path: string, body?: unknown, limit = timeLimit): Promise<T> {
  const isFile = body instanceof Blob;
  const response = await fetch(`/api${path}`, {
    method,
    headers: {
      "Content-Type": isFile ? "application/octet-stream" : "application/json",
      "X-Ng911-Console": "1",
      ...credentials,
    },
    body: body === undefined ? null : isFile ? body : JSON.stringify(body),
    signal: AbortSignal.timeout(isFile ? uploadLimit : limit),
  }).catch(() => {
    throw new ApiError(0, "The server cannot be reached.");
  });
  const content: unknown = await response.json().catch(() => undefined);
  if (!response.ok) {
    const detail = (content as { detail?: string } | undefined)?.detail;
    throw new ApiError(response.status, detail ?? `The server answered ${response.status}.`);
  }
  return content as T;
}

const posting = new Set<string>();

/**
 * Sends a request for a user's action. On failure it shows the error and returns null. It also returns null for a POST that is
 * identical to one in flight, so that pressing again while the server is slow does not do it twice.
 */
export async function act<T = void>(method: string, path: string, body?: unknown): Promise<{ value: T } | null> {
  const post = method === "POST" && !(body instanceof Blob) ? JSON.stringify([path, body]) : null;
  if (post !== null && posting.has(post)) {
    notify("That is already on its way.");
    return null;
  }
  if (post !== null) posting.add(post);
  try {
    return { value: await request<T>(method, path, body) };
  } catch (error) {
    notify((error as Error).message, "error");
    return null;
  } finally {
    if (post !== null) posting.delete(post);
  }
}

export interface Resource<T> {
  value?: T;
  error?: string;
}

/** Reads a path, and again whenever `version` changes. A failure is retried, and the last value is kept meanwhile. */
export function useResource<T>(path: string | null, version?: unknown): Resource<T> {
  const [state, setState] = useState<Resource<T> & { path?: string; order: number }>({ order: 0 });
  useEffect(() => {
    let retry: number | undefined;
    let isCurrent = true;
    const read = (wanted: string) => {
      // A slow response is used unless a newer one has arrived. Otherwise a call that changes quickly would never be shown.
      const order = performance.now();
      request<T>("GET", wanted).then(
        (value) => setState((old) => (old.order > order ? old : { value, path: wanted, order })),
        (error: ApiError) => {
          if (isCurrent) {
            setState((old) => ({ ...(old.path === wanted ? old : { order }), path: wanted, error: error.message }));
            retry = error.status === 0 || error.status >= 500 ? setTimeout(read, 2000, wanted) : undefined;
          }
        },
      );
    };
    if (path !== null) read(path);
    return () => {
      isCurrent = false;
      clearTimeout(retry);
    };
  }, [path, version]);
  return state.path === path ? state : {};
}
