const digits = 256;

/**
 * Gives a function that lists the places of `keys` by what they then hold, from the least up. A list is good until the
 * next call. No key may be negative: such doubles have the order of their bits, so a radix sort needs no comparisons.
 */
export function ordererOf(keys: Float64Array): () => Int32Array {
  const count = keys.length;
  const bytes = new Uint8Array(keys.buffer, keys.byteOffset, keys.byteLength);
  const starts = new Int32Array(digits);
  const [one, other] = [new Int32Array(count), new Int32Array(count)];
  return () => {
    let [order, next] = [one, other];
    for (let place = 0; place < count; place++) {
      order[place] = place;
      // -0 would come last.
      keys[place] += 0;
    }
    for (let byte = 0; byte < 8; byte++) {
      starts.fill(0);
      for (let place = 0; place < count; place++) starts[bytes[8 * place + byte]]++;
      if (starts[bytes[byte]] === count) continue;
      for (let digit = 0, before = 0; digit < digits; digit++) {
        const held = starts[digit];
        starts[digit] = before;
        before += held;
      }
      for (let rank = 0; rank < count; rank++) next[starts[bytes[8 * order[rank] + byte]]++] = order[rank];
      [order, next] = [next, order];
    }
    return order;
  };
}
