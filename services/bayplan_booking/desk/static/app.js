// The desk: signing in, choosing the page by the address, and keeping that page up to date.

import { ApiError, api, session } from "./api.js";
import { button, html, note, put } from "./dom.js";
import { errorNotice, field, form, input, say } from "./forms.js";
import { topBar } from "./frame.js";
import { VoyageList } from "./voyage_list.js";
import { VoyagePage } from "./voyage_page.js";

const POLL_MS = { busy: 400, idle: 2000 };

const app = document.getElementById("app");
const offline = html(
  "div",
  { class: "offline", role: "alert", hidden: true },
  "The service does not answer, so this page may be out of date. Trying again…",
);
const [list, voyagePage] = [new VoyageList(), new VoyagePage()];
let page = null;
let timer;
let round = 0;

function showSignIn(reason) {
  session.user = page = null;
  session.close();
  const key = input("key", { type: "password", required: true, autocomplete: "current-password" });
  const signIn = async (values) => {
    if (!/^[ -~]+$/.test(values.key.trim()))
      throw new ApiError(401, { detail: "That is not a key." });
    session.open(values.key.trim());
    session.user = await api("key");
    navigate();
  };
  put(
    app,
    topBar(),
    html(
      "main",
      {},
      html(
        "section",
        { class: "card sign-in" },
        html("h2", {}, "The planner's desk"),
        reason && errorNotice({ message: reason }),
        form("Sign in", field("Key", key), signIn),
        note(
          "Use a planner's key from ",
          html("code", {}, "bayplan keys create"),
          ", or the administrator's key that ",
          html("code", {}, "bayplan serve"),
          " prints.",
        ),
      ),
    ),
  );
  key.focus();
}

function signOut() {
  session.close();
  location.reload();
}

/** Bring the page up to date now, and again in a while. */
async function refresh() {
  clearTimeout(timer);
  const [shown, own] = [page, ++round];
  if (!shown) return;
  try {
    if (!document.hidden) await shown.refresh(() => own === round);
    offline.hidden = true;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    offline.hidden = error.status > 0 && error.status < 500;
    if (offline.hidden && own === round) shown.fail(error);
  }
  if (own === round) timer = setTimeout(refresh, shown.busy ? POLL_MS.busy : POLL_MS.idle);
}

function navigate() {
  const { user } = session;
  if (!user) return;
  const [, , encoded, part] = location.hash.split("/");
  const id = new URLSearchParams(`id=${encoded ?? ""}`).get("id");
  page = id ? voyagePage : list;
  page.open({ id, part, mayPlan: user.role !== "terminal", refresh });
  document.title = id ? `${id} · bayplan` : "bayplan";
  say(null);
  put(
    app,
    topBar(
      html("a", { href: "#/" }, "Voyages"),
      page.bar,
      html("span", { class: "user" }, [...new Set([user.name, user.role])].join(", ")),
      button("Sign out", signOut),
    ),
    offline,
    page.root,
  );
  refresh();
}

addEventListener("hashchange", navigate);
addEventListener("keyrefused", () => session.user && showSignIn("The key is no longer accepted."));
document.addEventListener("visibilitychange", refresh);

try {
  session.user = session.key && (await api("key"));
  if (session.user) navigate();
  else showSignIn();
} catch (error) {
  showSignIn(error.message);
}
