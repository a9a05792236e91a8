// Parquet holds instants in UTC. Writers built on Arrow keep each column's time zone in Arrow's schema, a FlatBuffer
// (Message.fbs and Schema.fbs in the Arrow format). Only the way to the zones is read here.
const MESSAGE_HEADER = 2;
const SCHEMA_FIELDS = 1;
const FIELD = { name: 0, typeId: 2, type: 3 };
const TIMESTAMP = { typeId: 10, zone: 1 };

/** The time zone of each column that has one, from the value of the key `ARROW:schema`. */
export function arrowZones(base64: string): Map<string, string> {
  const bytes = Buffer.from(base64, "base64");
  const follow = (at: number): number => at + bytes.readUInt32LE(at);
  /** Where a table keeps one of its members, if it has it. */
  const member = (table: number, slot: number): number | undefined => {
    const layout = table - bytes.readInt32LE(table);
    const entry = 4 + 2 * slot;
    const offset = entry < bytes.readUInt16LE(layout) ? bytes.readUInt16LE(layout + entry) : 0;
    return offset === 0 ? undefined : table + offset;
  };
  const child = (table: number | undefined, slot: number): number | undefined => {
    const at = table === undefined ? undefined : member(table, slot);
    return at === undefined ? undefined : follow(at);
  };
  const text = (at: number | undefined): string =>
    at === undefined ? "" : bytes.toString("utf8", at + 4, at + 4 + bytes.readUInt32LE(at));

  // The message follows its length and, since Arrow 0.15, a marker.
  const message = follow(bytes.readInt32LE(0) === -1 ? 8 : 4);
  const fields = child(child(message, MESSAGE_HEADER), SCHEMA_FIELDS);
  const zones = new Map<string, string>();
  if (fields === undefined) return zones;
  for (let n = 1; n <= bytes.readUInt32LE(fields); n++) {
    const field = follow(fields + 4 * n);
    const typeId = member(field, FIELD.typeId);
    if (typeId === undefined || bytes[typeId] !== TIMESTAMP.typeId) continue;
    const zone = text(child(child(field, FIELD.type), TIMESTAMP.zone));
    if (zone) zones.set(text(child(field, FIELD.name)), zone);
  }
  return zones;
}
