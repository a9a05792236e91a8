/** A list for a message, cut off with an ellipsis after `most` items. */
export function firstFew(items: readonly (string | number)[], most: number): string {
  return items.slice(0, most).join(", ") + (items.length > most ? ", …" : "");
}
