// Typed cells that the server does not have yet. They are kept in this browser, in the order of their typing.

// So many cells are stored under one key, and sent in one request.
const PIECE = 200;

function store(key, value) {
  try {
    if (value) localStorage.setItem(key, JSON.stringify(value));
    else localStorage.removeItem(key);
  } catch {
    // The browser's store is full. The cells are sent all the same, but would not outlast a reload.
  }
}

export class Unsent {
  #name;
  #pieces;
  #lastNumber = 0;

  constructor(name) {
    this.#name = name;
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(`${name} piece `));
    this.#pieces = keys.sort().map((key) => ({ key, entries: JSON.parse(localStorage.getItem(key)) }));
    // An earlier version of the page kept its cells beside the one that was being typed.
    const { typing, unsent = [] } = JSON.parse(localStorage.getItem(name) ?? "{}");
    this.add(unsent.map(([, entry]) => entry));
    this.keepTyping(typing);
    this.unfinished = typing;
  }

  get isEmpty() {
    return !this.#pieces.length;
  }

  get entries() {
    return this.#pieces.flatMap((piece) => piece.entries);
  }

  // Keeps half a reading for a reload, or with no argument forgets it.
  keepTyping(typing) {
    store(this.#name, typing && { typing });
  }

  add(entries) {
    for (let start = 0; start < entries.length; start += PIECE) {
      this.#lastNumber = Math.max(this.#lastNumber + 1, Date.now() * 1000);
      const piece = { key: `${this.#name} piece ${this.#lastNumber}`, entries: entries.slice(start, start + PIECE) };
      this.#pieces.push(piece);
      store(piece.key, piece.entries);
    }
  }

  // Gives the oldest entries, as many as one request takes.
  next() {
    const entries = [];
    for (const piece of this.#pieces) {
      if (entries.length + piece.entries.length > PIECE) break;
      entries.push(...piece.entries);
    }
    return entries;
  }

  // Forgets the oldest entries, as `next` or `entries` gave them.
  forget(entries) {
    let left = entries.length;
    while (left > 0) {
      const piece = this.#pieces.shift();
      store(piece.key);
      left -= piece.entries.length;
    }
  }
}
