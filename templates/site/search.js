// Looks books up in the index that catalog/products/site/search.py writes.
"use strict";

const catalogSearch = (() => {
  const WORTH = [0, 2, 3, 5, 7, 8, 9, 10]; // of each weight
  const BY_PREFIX = 0.6;
  const MOST_BYTES = 700_000; // to load for one word
  const LONGEST_TERM = 40;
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
  async function scoresOf(whole, byPrefix, info) {
    const wanted = [...whole].slice(0, whole[0] === "!" ? undefined : LONGEST_TERM).join("");
    const first = placeOf(wanted, info.pieces);
    const last = byPrefix ? placeOf(wanted + "\uffff", info.pieces) : first;
    const needed = [];
    let bytes = 0, n = first;
    for (; n <= last && n < info.pieces.length && bytes < MOST_BYTES; n++) {
      needed.push(load(`t${n}`, info.version));
      bytes += info.sizes[n];
    }
    const scores = new Float32Array(info.total);
    for (const [term, steps] of (await Promise.all(needed)).flat()) {
      if (term !== wanted && !(byPrefix && term.startsWith(wanted))) continue;
      const share = term === wanted ? 1 : BY_PREFIX;
      let number = 0;
      for (const step of steps) {
        number += step;
        scores[number >> 3] = Math.max(scores[number >> 3], share * (WORTH[number & 7] || 1));
      }
    }
    return Object.assign(scores, { isPartial: n <= last });
  }

  // The sum of the scores of each book that has one in every list.
  function common([sums, ...others]) {
    for (const scores of others) {
      for (let book = 0; book < sums.length; book++) sums[book] &&= scores[book] && sums[book] + scores[book];
    }
    return sums;
  }

  // The numbers of the books that have all the words, or the number, the best first.
  async function find(text, limits) {
    const info = await index();
    const all = wordsOf(text, info.letters);
    if (!all.length || !info.total) return [];
    const telling = all.filter(word => !info.minor.includes(word));
    const words = [...new Set(telling.length ? telling : all)];
    const closedUp = all.join("");
    const [byWord, byLimit, asTitle, asNumber] = await Promise.all([
      Promise.all(words.map(word => scoresOf(word, true, info))),
      Promise.all(limits.map(limit => scoresOf(limit, false, info))),
      scoresOf("=" + (telling.length ? telling : all).join(" "), false, info),
      scoresOf("#" + closedUp, closedUp.length > 2, info),
    ]);
    const needed = byWord.some(each => !each.isPartial) ? byWord.filter(each => !each.isPartial) : byWord;
    const numberWorth = /\d/.test(closedUp) || all.length > 1 ? 3 : 0.1;
    const byAll = common(needed), inLimits = common(byLimit);
    const scores = new Float32Array(info.total), found = [];
    for (let book = 0; book < scores.length; book++) {
      if (!(byAll[book] || asNumber[book]) || (inLimits && !inLimits[book])) continue;
      scores[book] = byAll[book] + asTitle[book] / 2 + numberWorth * asNumber[book];
      found.push(book);
    }
    return found.sort((one, other) => scores[other] - scores[one] || one - other);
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
