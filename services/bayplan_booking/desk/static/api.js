// Requests to the booking service. The key goes in a header and never in a cookie, so a request
// from another site carries no authority. It is kept for this tab only.

import { html } from "./dom.js";

const KEY_NAME = "bayplan.key";
const WAIT_S = 25;

export const session = {
  /** The name and role of the key, once the service has accepted it. */
  user: null,
  get key() {
    return sessionStorage.getItem(KEY_NAME);
  },
  open: (key) => sessionStorage.setItem(KEY_NAME, key),
  close: () => sessionStorage.removeItem(KEY_NAME),
};

/** A refusal. `problem` is the service's RFC 9457 document; status 0 means no answer. */
export class ApiError extends Error {
  constructor(status, problem) {
    super(problem.detail);
    this.status = status;
    this.problem = problem;
  }
}

export const voyagePath = (id) => `voyages/${encodeURIComponent(id)}`;
export const callPath = (id, call) => `${voyagePath(id)}/calls/${call}`;

async function send(path, { method = "GET", query = {}, json, file } = {}) {
  const url = new URL(`../v1/${path}`, location.href);
  for (const [name, values] of Object.entries(query)) {
    for (const value of [values].flat()) {
      if (value != null && value !== "") url.searchParams.append(name, value);
    }
  }
  const type = json ? "application/json" : "application/octet-stream";
  const response = await fetch(url, {
    method,
    headers: {
      Authorization: `Bearer ${session.key}`,
      ...(method !== "GET" && { "Content-Type": type }),
    },
    body: json ? JSON.stringify(json) : file,
  }).catch(() => {
    throw new ApiError(0, { detail: "The service does not answer." });
  });
  if (response.ok) return response;
  if (response.status === 401) dispatchEvent(new Event("keyrefused"));
  const problem = await response.json().catch(() => ({ detail: `HTTP ${response.status}` }));
  throw new ApiError(response.status, problem);
}

export const api = async (path, options) => (await send(path, options)).json();
export const post = (path, json) => api(path, { method: "POST", json });

/** The result of a job, once it has one. */
export async function resultOf(job) {
  while (job.state !== "done") {
    if (job.state === "failed") throw new ApiError(422, { detail: job.cause });
    // A busy service answers without waiting.
    const pause = new Promise((resolve) => setTimeout(resolve, 300));
    job = await api(`jobs/${job.id}`, { query: { wait: WAIT_S } });
    if (job.state !== "done") await pause;
  }
  return job.result;
}

/** Save a response as a file, under the name that it gives, or else under `name`. */
export async function download(path, query, name) {
  const response = await send(path, { query });
  const given = /filename="?([^";]+)/.exec(response.headers.get("Content-Disposition") ?? "");
  const url = URL.createObjectURL(new Blob([await response.blob()]));
  html("a", { href: url, download: given?.[1] ?? name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
