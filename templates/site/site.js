// What the site adds where scripts run: search as you type, marks, and the request slip.
// A record's text is only ever set as text, never as markup.
"use strict";

(() => {
  const PHRASES = {{ phrases|tojson }};
  const AT_FIRST = 10, MORE = 30, PAUSE = 120; // each result may be a file to load
  const root = document.body.dataset.root;
  const form = document.querySelector("form[role=search]"), box = form.elements.q;
  const page = document.getElementById("page");

  const say = (name, count) => PHRASES[`site_${name}`].replace("{count}", count?.toLocaleString());
  const textOf = (within, selector) => within.querySelector(selector)?.textContent ?? "";

  function make(tag, properties = {}, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children.filter(Boolean));
    return element;
  }

  function listed(book) {
    const part = (tag, className, text) => text ? [" ", make(tag, { className }, text)] : [];
    return make("li", {},
      make("p", {},
        make("a", { href: root + book.address, dir: "auto" }, book.title),
        ...part("bdi", "", book.original), ...part("bdi", "author", book.author),
        ...part("span", "year", book.year), ...part("span", "label", book.labels)),
      book.shelf && make("p", { className: "shelf" }, book.shelf));
  }

  // Search

  const status = make("p", { role: "status" });
  const limits = make("div", { className: "limits", onchange: search });
  const books = make("ul", { className: "books" });
  const more = make("button", { type: "button", hidden: true }, say("more"));
  const results = make("section", { id: "results", hidden: true },
    make("h1", {}, say("search")), limits, status, books, more);
  let latest = 0, timer;

  function show(part) {
    for (const each of [page, results, slip]) each.hidden = each !== part;
  }

  async function offerLimits() {
    const kinds = Object.entries(await catalogSearch.limits());
    if (limits.children.length) return;
    const chosen = new URLSearchParams(location.search);
    for (const [name, choices] of kinds) {
      const options = [["", say("any")], ...choices].map(([value, text]) =>
        make("option", { value, selected: value === chosen.get(name) }, text));
      limits.append(make("label", {}, say(name), " ", make("select", { name }, ...options)));
    }
  }

  async function search() {
    const turn = ++latest, text = box.value.trim();
    show(text ? results : page);
    try {
      if (text) await offerLimits();
      const chosen = [...limits.querySelectorAll("select")].filter(each => text && each.value);
      remember([["q", text], ...chosen.map(each => [each.name, each.value])]);
      const found = text ? await catalogSearch.find(text, chosen.map(each => each.value)) : [];
      const list = async from => {
        const to = from + (from ? MORE : AT_FIRST);
        const some = await Promise.all(Array.from(found.slice(from, to), catalogSearch.book));
        if (turn !== latest) return;
        if (!from) books.replaceChildren();
        books.append(...some.map(listed));
        offerMarks(books);
        status.textContent = say(["none_found", "one_found"][found.length] ?? "found", found.length);
        more.hidden = to >= found.length;
        more.onclick = () => list(to);
        if (from) books.children[from].querySelector("a").focus();
      };
      await list(0);
    } catch {
      status.textContent = say("no_index");
    }
  }

  // In the address, so that the Back button returns to the results.
  function remember(pairs) {
    const address = new URL(location);
    address.search = new URLSearchParams(pairs.filter(([, value]) => value));
    try { history.replaceState(null, "", address); } catch { /* not allowed on a disk in some browsers */ }
  }

  box.addEventListener("focus", () => catalogSearch.limits().catch(() => {}), { once: true }); // to have the index ready
  box.addEventListener("input", () => { clearTimeout(timer); timer = setTimeout(search, PAUSE); });
  form.addEventListener("submit", event => { event.preventDefault(); clearTimeout(timer); search(); });

  // Marks are not kept for long, since the next reader may use the same computer.

  const inStorage = {
    read: () => JSON.parse(sessionStorage.getItem("marks")),
    write: pairs => sessionStorage.setItem("marks", JSON.stringify(pairs)),
  };
  // On a disk Firefox gives each page a storage of its own. There alone cookies work, and are shared.
  const cookie = text => { document.cookie = `${text}; path=${new URL(root || ".", location).pathname}; samesite=strict`; };
  const cookies = () => [...document.cookie.matchAll(/\bmark(\d+)=([^;]+)/g)].sort((a, b) => a[1] - b[1]);
  const inCookies = {
    read: () => cookies().map(found => JSON.parse(decodeURIComponent(found[2]))),
    write(pairs) {
      for (const [, n] of cookies()) cookie(`mark${n}=; max-age=0`);
      pairs.forEach((pair, n) => cookie(`mark${n}=${encodeURIComponent(JSON.stringify(pair))}`));
    },
  };
  const hasCookies = () => { cookie("marks=1"); return document.cookie.includes("marks=1"); };
  const kept = location.protocol === "file:" && attempt(hasCookies) ? inCookies : inStorage;
  const marks = new Map();
  const slipButton = make("button", { type: "button", className: "marked", onclick: showSlip });
  const slip = make("section", { id: "slip", hidden: true });

  function attempt(action) {
    try { return action(); } catch { return null; } // storage may be switched off
  }

  function saveMarks() {
    attempt(() => kept.write([...marks]));
    showMarks();
  }

  // Also on coming Back to a page, which may have been kept as it was.
  function loadMarks() {
    marks.clear();
    for (const pair of attempt(kept.read) ?? []) marks.set(...pair);
    showMarks();
  }

  function showMarks() {
    slipButton.textContent = say("marked", marks.size);
    slipButton.hidden = !marks.size;
    for (const each of document.querySelectorAll("input.mark")) each.checked = marks.has(each.value);
  }

  function markBox(book) {
    const address = book.address.slice(book.address.indexOf("records/"));
    const onchange = ({ target }) => {
      if (target.checked) marks.set(address, { ...book, address }); else marks.delete(address);
      saveMarks();
    };
    return make("input", { type: "checkbox", className: "mark", value: address, checked: marks.has(address), onchange });
  }

  function offerMarks(within) {
    for (const item of within.querySelectorAll(".books li:not(.markable)")) {
      const link = item.querySelector("a");
      const heading = item.closest(".authors > div")?.querySelector("h3 bdi")?.textContent;
      const mark = markBox({
        address: link.getAttribute("href"), title: link.textContent, shelf: textOf(item, ".shelf"),
        author: textOf(item, ".author") || heading, year: textOf(item, ".year"), labels: textOf(item, ".label"),
      });
      mark.ariaLabel = `${say("mark")}: ${link.textContent}`;
      item.classList.add("markable");
      item.prepend(mark);
    }
  }

  function showSlip() {
    const blank = name => make("p", { className: "blank" }, say(name));
    const button = (name, onclick) => make("button", { type: "button", onclick }, say(name));
    const heading = make("h1", { tabIndex: -1 }, say("slip"));
    slip.replaceChildren(
      heading, blank("reader"), blank("place"), blank("date"),
      make("ol", { className: "books" }, ...[...marks.values()].map(listed)),
      make("p", { className: "buttons" },
        button("print", () => print()),
        button("clear", () => { marks.clear(); saveMarks(); search(); }),
        button("back", search)));
    offerMarks(slip);
    show(slip);
    heading.focus();
  }

  // A page of records stands for the one book that its address names.
  function openRecord() {
    const record = document.getElementById(location.hash.slice(1))?.closest(".record");
    if (!record) return;
    if (record.matches(".moved")) return location.replace(record.querySelector("a").href);
    document.title = `${textOf(record, "h1")} · ${textOf(document, ".home")}`;
    requestAnimationFrame(() => scrollTo(0, 0));
    if (record.querySelector("label")) return;
    const mark = markBox({
      address: `records/${location.pathname.split("/").pop()}#${record.id}`,
      title: textOf(record, "h1"), author: textOf(record, ":scope > .author"),
      labels: textOf(record, ":scope > p > .label"),
      year: record.dataset.year, shelf: record.dataset.shelf,
    });
    record.querySelector(".held").after(make("label", {}, mark, " ", say("mark")));
  }

  page.after(results, slip);
  document.querySelector("header nav").append(slipButton);
  offerMarks(page);
  loadMarks();
  addEventListener("pageshow", event => event.persisted && loadMarks());
  openRecord();
  addEventListener("hashchange", () => { if (location.hash !== "#main") { show(page); openRecord(); } });
  box.value = new URLSearchParams(location.search).get("q") ?? "";
  if (box.value) search();
})();
