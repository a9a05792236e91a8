/** FNV-1a, with its high bits folded into the low ones that choose a slot. */
function hashOf(name: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let k = 0; k < name.length; k++) hash = Math.imul(hash ^ name.charCodeAt(k), 0x01000193);
  return hash ^ (hash >>> 15);
}

/** Positions in a list of names. For the million long names of a large model, it is several times faster than a Map. */
export class NameTable {
  readonly #names: readonly (string | undefined)[];
  /** Pairs of a hash and a position plus 1. At least half of the pairs are empty, and have 0 for a position. */
  #slots: Int32Array;
  #count = 0;

  /** It reads the list in place, and knows only the positions that `add` is given. */
  constructor(names: readonly (string | undefined)[]) {
    this.#names = names;
    this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(4 * names.length + 16)));
  }

  /** The slot that holds the name, or the empty one where it belongs. */
  #slotOf(name: string | undefined, hash: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    let at = (hash << 1) & mask;
    while (slots[at + 1] !== 0 && (slots[at] !== hash || this.#names[slots[at + 1] - 1] !== name)) at = (at + 2) & mask;
    return at;
  }

  position(name: string): number | undefined {
    const found = this.#slots[this.#slotOf(name, hashOf(name)) + 1];
    return found === 0 ? undefined : found - 1;
  }

  /** Gives the position that a name has. A new name gets `position`, where the list must hold it by the next call. */
  add(name: string, position: number): number {
    if (4 * this.#count >= this.#slots.length) this.#grow();
    const hash = hashOf(name);
    const at = this.#slotOf(name, hash);
    if (this.#slots[at + 1] !== 0) return this.#slots[at + 1] - 1;
    this.#slots[at] = hash;
    this.#slots[at + 1] = position + 1;
    this.#count++;
    return position;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      const at = this.#slotOf(undefined, old[from]);
      this.#slots[at] = old[from];
      this.#slots[at + 1] = old[from + 1];
    }
  }
}
