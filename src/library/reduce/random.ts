// Reads a file that holds the `random` mapping of a `model` stage.
import { isMap, isNode, LineCounter, parseDocument } from "yaml";
import { disk } from "../../engine/pipeline/disk.ts";
import { readText } from "../../formats/text.ts";
import { summarise, UserError, type Place } from "../../task/errors.ts";
import { requirePresent } from "./models.ts";

export interface Binding {
  readonly variable: string;
  /** As it was written. The stage checks it. */
  readonly target: unknown;
  readonly place: Place;
}

export function readRandom(file: string): Binding[] {
  requirePresent(file);
  const lineCounter = new LineCounter();
  const text = readText({ name: file, bytes: disk.read(file) });
  const document = parseDocument(text, { lineCounter, stringKeys: true, merge: true, prettyErrors: false });
  const at = (offset = 0): Place => ({ file, line: lineCounter.linePos(offset).line });
  const error = document.errors.at(0);
  if (error) throw new UserError({ place: at(error.pos[0]), reason: `this is not YAML or JSON: ${error.message}` });
  if (!isMap(document.contents)) {
    const hint = "Write a line for each variable, such as north: rhs:demand_north";
    throw new UserError({ place: { file }, reason: "this does not map variables to what they set", hint });
  }
  return document.contents.items.map(({ key, value }) => {
    const place = at(key.range[0]);
    try {
      const target: unknown = isNode(value) ? value.toJS(document) : null;
      return { variable: String(key), target, place };
    } catch (thrown) {
      throw new UserError({ place, reason: summarise(thrown) });
    }
  });
}
