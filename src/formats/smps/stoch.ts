// The stoch file: its SCENARIOS, BLOCKS and INDEP sections.
import { suggest } from "../../task/suggest.ts";
import type { SourceFile } from "../../task/task.ts";
import { expectFields, expectNoCards, fail, finiteAt, numberAt, readCards, unquoted } from "../mps/cards.ts";
import type { Card, Format, Section } from "../mps/cards.ts";
import type { Mps } from "../mps/read.ts";
import { FAMILIES, type Family } from "./continuous.ts";
import { assign, isDiscrete, MODES, normalised, refuseFirstStage } from "./sources.ts";
import type { DiscreteSource, Mode, Realisation, Source } from "./sources.ts";
import { type Target, Targets } from "./targets.ts";
import { periodAt, type Time } from "./time.ts";

const STOCH: Format = {
  sections: ["STOCH", "NAME", "SCENARIOS", "BLOCKS", "INDEP"],
  refused: new Map([
    ["CHANCE", "chance constraints"],
    ["ICC", "integrated chance constraints"],
    ["PLINQUAD", "piecewise linear-quadratic penalties"],
    ...["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"].map((name) => [name, "quadratic terms"] as const),
    ["SIMPLE", "simple-recourse penalties"],
    ["ROBUST", "robust penalties"],
    ["NODES", "scenario trees given by nodes"],
    ["DISTRIB", "named distributions"],
  ]),
};

function probabilityAt(card: Card, field: number): number {
  const probability = finiteAt(card, field);
  return probability >= 0 ? probability : fail(card, `a probability cannot be negative, but this is ${probability}`);
}

/** What follows a section's name: a distribution and a mode, both optional. */
function readHeading({ name, heading }: Section): { family?: Family; mode: Mode } {
  const words = heading.fields.slice(1).map((word) => word.toUpperCase());
  const mode = MODES.find((known) => words.includes(known));
  const [kind = "DISCRETE", ...extra] = words.filter((word) => word !== mode);
  const kinds = ["DISCRETE", ...(name === "INDEP" ? FAMILIES.keys() : [])];
  if (!kinds.includes(kind)) fail(heading, `${name} ${kind} is not supported`, suggest(kind, kinds));
  if (extra.length > 0) fail(heading, `unexpected "${extra[0]}"`, `Expected one of: ${MODES.join(", ")}`);
  return { family: FAMILIES.get(kind), mode: mode ?? "REPLACE" };
}

class StochReader {
  readonly sources: Source[] = [];
  readonly warnings = new Set<string>();
  readonly #targets: Targets;
  readonly #periods: readonly string[];
  readonly #discrete = new Map<string, DiscreteSource>();
  readonly #scenarios = new Map<string, Realisation>();

  constructor(core: Mps, time: Time) {
    this.#targets = new Targets(core, time, this.warnings);
    this.#periods = time.periods;
  }

  read(section: Section): void {
    if (section.name === "STOCH" || section.name === "NAME") return expectNoCards(section);
    const { family, mode } = readHeading(section);
    if (section.name === "SCENARIOS") this.#groups(section, "SC", mode, (card) => this.#scenario(card));
    else if (section.name === "BLOCKS") this.#groups(section, "BL", mode, (card) => this.#block(card));
    else for (const card of section.cards) this.#independent(card, family, mode);
  }

  #add(label: string, card: Card, realisation: Realisation): void {
    let source = this.#discrete.get(label);
    if (!source) {
      this.#discrete.set(label, (source = { label, card, realisations: [] }));
      this.sources.push(source);
    }
    source.realisations.push(realisation);
  }

  /** Reads realisations that each start with a `code` line. `open` gives the values to fill, with those inherited. */
  #groups({ cards }: Section, code: string, mode: Mode, open: (card: Card) => Map<Target, number>): void {
    const codes = [code];
    for (let next = 0; next < cards.length;) {
      const start = cards[next++];
      if (!this.#targets.startsWith(start, codes)) fail(start, `expected a line that starts with ${code}`);
      const values = open(start);
      const own = new Map<Target, number>();
      while (next < cards.length && !this.#targets.startsWith(cards[next], codes))
        this.#entry(cards[next++], own, mode);
      for (const [target, value] of own) values.set(target, value);
    }
  }

  #entry(card: Card, values: Map<Target, number>, mode: Mode): void {
    const { targets, field } = this.#targets.first(card);
    expectFields(card, field === 2 ? [3, 5] : [4], "a column, then one or two rows with their values, or a bound");
    assign(values, targets, numberAt(card, field), mode, card);
    if (card.fields.length === 5) assign(values, this.#targets.inRow(card, 3), numberAt(card, 4), mode, card);
  }

  #scenario(card: Card): Map<Target, number> {
    expectFields(card, [4, 5, 6], "SC, a name, a parent, a probability and a period");
    const [, name, parentName] = card.fields;
    if (this.#scenarios.has(name)) fail(card, `scenario "${name}" is declared twice`);
    const parent = this.#scenarios.get(parentName) ?? this.#scenarios.get(unquoted(parentName));
    if (!parent && unquoted(parentName).toUpperCase() !== "ROOT") {
      const hint = suggest(parentName, ["ROOT", ...this.#scenarios.keys()]);
      fail(card, `the parent "${parentName}" is not an earlier scenario`, hint);
    }
    const scenario = { name, probability: probabilityAt(card, 3), values: new Map(parent?.values) };
    if (card.fields.length > 4) periodAt(this.#periods, card, 4);
    if (card.fields.length > 5) this.warnings.add("SC lines have an extra field after the period, which is not used.");
    this.#scenarios.set(name, scenario);
    this.#add("the scenarios", card, scenario);
    return scenario.values;
  }

  /** A block's later realisations list only what differs from its first. */
  #block(card: Card): Map<Target, number> {
    expectFields(card, [3, 4], "BL, a name, a period and a probability");
    if (card.fields.length === 4) periodAt(this.#periods, card, 2);
    const label = `block "${card.fields[1]}"`;
    const values = new Map(this.#discrete.get(label)?.realisations[0].values);
    this.#add(label, card, { probability: probabilityAt(card, card.fields.length - 1), values });
    return values;
  }

  #independent(card: Card, family: Family | undefined, mode: Mode): void {
    const { targets, field } = this.#targets.first(card);
    const last = card.fields.length - 1;
    const expected = `a column, a row, a value, a period and ${family ? "a second parameter" : "a probability"}`;
    expectFields(card, [field + 2, field + 3], expected);
    if (last === field + 2) periodAt(this.#periods, card, field + 1);
    if (targets.length === 0) return;

    const label = targets.map(({ name }) => name).join(" and ");
    const valuesFor = (value: number): Map<Target, number> => {
      const values = new Map<Target, number>();
      assign(values, targets, value, mode, card);
      return values;
    };
    if (!family) {
      this.#add(label, card, { values: valuesFor(numberAt(card, field)), probability: probabilityAt(card, last) });
      return;
    }
    const [first, second] = [finiteAt(card, field), finiteAt(card, last)];
    if (!family.allows(first, second)) fail(card, `this distribution needs ${family.needs}`);
    if (targets[0].firstStage) refuseFirstStage(targets[0], card);
    this.sources.push({ label, card, targets, draw: (random) => valuesFor(family.draw(random, first, second)) });
  }
}

export function readStoch(file: SourceFile, core: Mps, time: Time): { sources: Source[]; warnings: string[] } {
  return readCards(file, STOCH, (sections) => {
    const reader = new StochReader(core, time);
    for (const section of sections) reader.read(section);
    const sources = reader.sources.map((source) => (isDiscrete(source) ? normalised(source, reader.warnings) : source));
    if (sources.length === 0) fail(sections[sections.length - 1].heading, "this file holds no random data");
    return { sources, warnings: [...reader.warnings] };
  });
}
