// Looks books up in the index that catalog/products/site/search.py writes.
"use strict";

const catalogSearch = (() => {
  const WORTH = [0, 2, 3, 5, 7, 8, 9, 10]; // of each weight
  const WHOLE = 5, BY_PREFIX = 3; // times that
  const MOST_BYTES = 700_000; // to load for one word
  const LONGEST_TERM = 40;
  const PLURAL = /[a-z]{3}s$/;
  const UNSPACED = "\\u0e00-\\u0eff\\u3040-\\u30ff\\u3400-\\u9fff\\uac00-\\ud7af\\u{20000}-\\u{2ffff}";
  const RUNS = new RegExp(`([${UNSPACED}]+)|[^${UNSPACED} ]+`, "gu");
  const pieces = new Map();
  const arrived = new Map();
  window.catalogPiece = (name, data) => arrived.set(name, data);

  function load(name, version) {
    if (!pieces.has(name)) {
      pieces.set(name, new Promise((resolve, reject) => {
        const script = document.createElement("script");
        script.src = `${document.body.dataset.root}search/${name}.js?${version}`;
        script.charset = "utf-8";
        script.onload = () => resolve(arrived.get(name));
        script.onerror = () => { pieces.delete(name); reject(new Error(name)); };
        document.head.append(script);
      }));
    }
    return pieces.get(name);
  }

  const index = () => load("index", Date.now());

  function wordsOf(text, letters) {
    const plain = text.normalize("NFKD").toLowerCase()
      .replace(/[\p{M}'’\u02b0-\u02ff]/gu, "")
      .replace(/[^\p{L}\p{N}]/gu, " ")
      .replace(/[^ -~]/gu, letter => letters[letter] ?? letter)
      .normalize("NFC");
    return [...plain.matchAll(RUNS)].flatMap(([word, unspaced]) =>
      unspaced ? [...word].map((first, n, all) => first + (all[n + 1] ?? "")) : [word]);
  }

  // The last place in a sorted list whose value is not past the one given.
  function placeOf(value, sorted) {
    let low = 0, high = sorted.length;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (sorted[middle] <= value) low = middle; else high = middle;
    }
    return low;
  }

  // What one term is worth in each book. A prefix with too many endings is marked as partial.
  async function scoresOf(whole, byPrefix, info, scores = new Uint8Array(info.total), books = []) {
    const wanted = [...whole].slice(0, whole[0] === "!" ? undefined : LONGEST_TERM).join("");
    const first = placeOf(wanted, info.pieces);
    const last = byPrefix ? placeOf(wanted + "\uffff", info.pieces) : first;
    const needed = [];
    let bytes = 0, n = first;
    for (; n <= last && n < info.pieces.length && bytes < MOST_BYTES; n++) {
      needed.push(load(`t${n}`, info.version));
      bytes += info.sizes[n];
    }
    for (const piece of await Promise.all(needed)) {
      for (let at = placeOf(wanted, piece.terms); at < piece.terms.length; at++) {
        const term = piece.terms[at];
        if (term === wanted) note(piece.steps[at], WHOLE, scores, books);
        else if (byPrefix && term.startsWith(wanted)) note(piece.steps[at], BY_PREFIX, scores, books);
        else if (term > wanted) break;
      }
    }
    return { scores, books, isPartial: n <= last };
  }

  // An English plural stands for its singulars too, as whole words: Wales must not find Walden.
  async function withSingulars(word, info) {
    const found = await scoresOf(word, true, info);
    const singulars = [word.slice(0, -1), word.replace(/es$/, ""), word.replace(/ies$/, "y")];
    for (const each of PLURAL.test(word) ? singulars : []) await scoresOf(each, false, info, found.scores, found.books);
    return found;
  }

  function note(text, share, scores, books) {
    const steps = JSON.parse(text);
    for (let n = 0, number = 0; n < steps.length; n++) {
      number += steps[n];
      const book = number >> 3, score = share * (WORTH[number & 7] || 1);
      if (!scores[book]) books.push(book);
      if (score > scores[book]) scores[book] = score;
    }
  }

  const inAll = lists => lists
    .sort((one, other) => one.books.length - other.books.length)
    .reduce((books, { scores }) => books.filter(book => scores[book]), lists[0].books);

  // Of equal scores, the lower number first. Bare numbers sort quickest, so each holds both.
  function ranked(books, scoreOf, total) {
    const keys = new Float64Array(books.length);
    for (let n = 0; n < keys.length; n++) keys[n] = books[n] - total * Math.round(10 * scoreOf(books[n]));
    keys.sort();
    for (let n = 0; n < keys.length; n++) keys[n] -= total * Math.floor(keys[n] / total);
    return keys;
  }

  // The numbers of the books that have all the words, or the number, the best first.
  async function find(text, limits, isRetry) {
    const info = await index();
    const all = wordsOf(text, info.letters);
    if (!all.length || !info.total) return [];
    const telling = all.filter(word => !info.minor.includes(word));
    const words = [...new Set(telling.length ? telling : all)];
    const closedUp = all.join("");
    const [byWord, byLimit, asTitle, asNumber] = await Promise.all([
      Promise.all(words.map(word => isRetry ? withSingulars(word, info) : scoresOf(word, true, info))),
      Promise.all(limits.map(limit => scoresOf(limit, false, info))),
      scoresOf("=" + (telling.length ? telling : all).join(" "), false, info),
      scoresOf("#" + closedUp, closedUp.length > 2, info),
    ]);
    const needed = byWord.some(each => !each.isPartial) ? byWord.filter(each => !each.isPartial) : byWord;
    const numberWorth = /\d/.test(closedUp) || all.length > 1 ? 3 : 0.1;
    const hasWords = book => needed.every(({ scores }) => scores[book]);
    const found = inAll(needed).concat(asNumber.books.filter(book => !hasWords(book)));
    const scoreOf = book => {
      let sum = 0;
      for (let n = 0; n < needed.length; n++) sum += needed[n].scores[book] || -Infinity;
      return Math.max(sum, 0) + asTitle.scores[book] / 2 + numberWorth * asNumber.scores[book];
    };
    const kept = byLimit.reduce((books, { scores }) => books.filter(book => scores[book]), found);
    const isWorthRetrying = !kept.length && !isRetry && words.some(word => PLURAL.test(word));
    return isWorthRetrying ? find(text, limits, true) : ranked(kept, scoreOf, info.total);
  }

  async function book(number) {
    const info = await index();
    const piece = await load(`b${Math.floor(number / info.books)}`, info.version);
    const [address, title, author, year, labels, original, shelf] = piece[number % info.books];
    return { address, title, author, year, labels, original, shelf };
  }

  return {
    find, book,
    limits: async () => (await index()).limits,
    wordsOf: async text => wordsOf(text, (await index()).letters),
  };
})();
