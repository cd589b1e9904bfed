// Sends each choice as it is made, and brings the page up to date where it stands.
"use strict";

const WHILE_BUSY = 400, WHILE_IDLE = 60_000, PAUSE = 100, PAUSE_FOR_KEYS = 1500; // milliseconds
const GONE = "Book Catalog is not running any more. Start it again; your choices are all saved.";

// One thing at a time and in order, so that a name that was just typed is saved before Make starts.
let queue = Promise.resolve(), timer, hasEnded = false, usesKeys = false;
const paused = new Map(); // forms that changed a moment ago, each with its timer

function inTurn(work) {
  queue = queue.then(() => hasEnded || work()).catch(() => say(GONE));
  return queue;
}

function say(sentence, kind = "trouble") {
  const said = Object.assign(document.createElement("p"), { textContent: sentence, className: kind });
  document.getElementById("problem").replaceChildren(...(sentence ? [said] : []));
}

// Sending

function send(form, button) {
  clearTimeout(paused.get(form));
  paused.delete(form);
  const body = new FormData(form, button), file = body.get("file");
  const address = form.getAttribute("action"), doing = form.dataset.doing ?? "";
  const limit = Number(document.body.dataset.uploadLimit);
  form.querySelectorAll("[type=file]").forEach(input => { input.value = ""; }); // so that it can be chosen again
  if (file?.size > limit) return say(`${file.name} is past the limit of ${limit / 1e6} MB, so nothing was changed.`);
  const headers = { Seen: document.body.dataset.version };
  inTurn(async () => {
    say(doing, "doing");
    const response = await fetch(address, { method: "POST", body, headers });
    const isOurs = response.headers.get("Content-Type") === "application/json";
    const answer = isOurs ? await response.json() : { problem: await response.text() };
    say(answer.problem ?? answer.said ?? "", answer.problem ? "trouble" : "doing");
    if (answer.ended) return end(answer.ended);
    if (answer.go && answer.go !== location.pathname) return location.assign(answer.go);
    if (answer.problem && form.matches("[data-live]")) form.reset();
    await refresh();
    if (answer.go) scrollTo(0, 0);
  });
}

function end(sentence) {
  hasEnded = true;
  const main = document.createElement("main");
  main.append(Object.assign(document.createElement("h1"), { textContent: sentence }));
  document.body.replaceChildren(main);
}

document.addEventListener("submit", event => {
  if (event.target.method !== "post") return;
  event.preventDefault();
  for (const form of paused.keys()) if (form !== event.target) send(form);
  send(event.target, event.submitter);
});

// The arrow keys pass through the choices of a menu, so only the one on which they rest is sent.
document.addEventListener("keydown", ({ key }) => { usesKeys = key !== "Enter"; });
document.addEventListener("pointerdown", () => { usesKeys = false; });
document.addEventListener("change", ({ target }) => {
  const form = target.closest("form[data-live]");
  if (!form) return;
  if (!target.matches("select, [type=radio]")) return send(form);
  clearTimeout(paused.get(form));
  paused.set(form, setTimeout(() => send(form), usesKeys ? PAUSE_FOR_KEYS : PAUSE));
});

document.addEventListener("click", event => {
  const link = event.target.closest("a[href^='/']:not([target], [download])");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  for (const form of paused.keys()) send(form);
  inTurn(() => location.assign(link.href));
});

// A file that is dropped anywhere on a page goes to the place for it, and is never opened in its stead.
document.addEventListener("dragover", event => event.preventDefault());
document.addEventListener("drop", event => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  const input = (event.target.closest("label") ?? document.querySelector(".drop"))?.querySelector("[type=file]");
  if (!input) return;
  if (event.dataTransfer.files.length > 1) return say("Drop one file at a time.");
  input.files = event.dataTransfer.files;
  send(input.form);
});

// Bringing the page up to date. Only what differs is touched, so focus and half-typed text stay.

async function refresh() {
  const response = await fetch(location.href);
  if (response.redirected) return location.assign(response.url);
  if (response.status === 403) return say(GONE); // another has its port
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  const focused = document.activeElement, form = focused.closest("form");
  const next = focused.closest("li")?.nextElementSibling;
  document.title = fresh.title;
  patch(document.body, fresh.body);
  if (!focused.isConnected) {
    const heir = [form, next].find(each => each?.isConnected)?.querySelector("button, select");
    (heir ?? document.getElementById("page")).focus({ preventScroll: true });
  }
  settle();
}

function patch(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  if (fresh.matches("[data-keep]") || old.isEqualNode(fresh)) return;
  const isTheUsers = name => name === "open" || name === "style";
  for (const { name } of [...old.attributes]) if (!fresh.hasAttribute(name) && !isTheUsers(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value && !isTheUsers(name)) old.setAttribute(name, value);
  patchChildren(old, [...fresh.childNodes]);
  if (old.matches("form") && !paused.has(old) && !old.querySelector(":is(input:not([type]), textarea):focus")) old.reset();
}

// Each wanted node takes the first old one of its kind and id that is still to come.
function patchChildren(parent, wanted) {
  let left = [...parent.childNodes];
  for (const child of wanted) {
    const isText = child.nodeType === Node.TEXT_NODE; // which is not worth passing an element for
    const candidates = isText ? left.slice(0, 1) : left;
    const at = candidates.findIndex(each => each.nodeName === child.nodeName && each.id === child.id);
    if (at < 0) {
      parent.insertBefore(child, left[0] ?? null);
      continue;
    }
    left.slice(0, at).forEach(each => each.remove());
    patch(left[at], child);
    left = left.slice(at + 1);
  }
  left.forEach(each => each.remove());
}

function settle() {
  for (const sheet of document.querySelectorAll(".sheet")) {
    sheet.style.gridTemplateColumns = `repeat(${sheet.dataset.columns}, 1fr)`;
    sheet.style.aspectRatio = sheet.dataset.shape;
  }
  clearTimeout(timer);
  const isBusy = "busy" in document.body.dataset;
  timer = setTimeout(() => inTurn(isBusy ? refresh : callIn), isBusy ? WHILE_BUSY : WHILE_IDLE);
}

async function callIn() {
  await fetch("/alive");
  settle();
}

// The Back button may bring a page from the browser's memory.
window.addEventListener("pageshow", event => event.persisted && inTurn(refresh));
settle();
