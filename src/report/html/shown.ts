// A study, with what only the report needs.
import { outputsOf, type Lineage } from "../../assess/study/lineage.ts";
import { costOrProfit, featured, isBest, type Run, type Study } from "../../assess/study/study.ts";
import { same, type Reader } from "../../assess/trials.ts";
import { shortfall } from "../../model/ranking.ts";
import type { Costs, Decision } from "../../model/results.ts";
import { membershipKind } from "../../reduce/clustering/cluster.ts";
import type { Figures } from "../verdict.ts";
import { ceiling } from "./distribution.ts";
import { timeOf, type Time } from "./time.ts";
import { capitalised, formatLike, inWords, percent } from "./words.ts";

export interface Settings {
  readonly title?: string;
  readonly unit: string;
  readonly confidence: number;
}

export interface ShownStudy extends Study, Settings, Figures {
  readonly time: Time;
  /** For each outcome, the scenario of the chosen set that stands for it, if that is known. */
  readonly scenarioOf?: Int32Array;
  /** The featured decision, and then the best known if that is better. */
  readonly decisions: readonly Decision[];
  /** Decisions so much worse than the rest that they were taken out of `pool`. */
  readonly outliers: readonly Costs[];
}

async function membersOf(reader: Reader, lineage: Lineage, { solution, costs }: Run): Promise<Int32Array | undefined> {
  const makers = lineage.filter(({ outputs }) => outputs.some((ref) => same(ref, solution.outcomes)));
  for (const ref of makers.flatMap((task) => outputsOf(task, membershipKind))) {
    const { outcomes, scenarios, scenarioOf } = await reader.load(ref);
    if (same(outcomes, costs.outcomes) && same(scenarios, solution.outcomes)) return scenarioOf;
  }
  return undefined;
}

/** What to call a small model, one of its parts, and what its decision is tested on. */
export function termsOf({ traits, chosen, time }: ShownStudy): { set: string; member: string; all: string } {
  return traits.chronological
    ? { set: "small model", member: chosen?.method.unit ?? "segment", all: "the whole horizon" }
    : { set: "set", member: "scenario", all: `all ${time.noun}s` };
}

export const totalName = (study: ShownStudy): string =>
  `${study.traits.chronological ? "Total" : "Expected"} ${costOrProfit(study)}`;

/** The title of an axis of sizes. */
export function sizeTitle(study: ShownStudy): string {
  const { set, member } = termsOf(study);
  return `${capitalised(member)}s in the ${set}`;
}

export async function shownStudy(reader: Reader, study: Study, settings: Settings): Promise<ShownStudy> {
  const { sense, best, pool, chosen } = study;
  const loss = ({ objective }: Costs): number => shortfall(sense, objective, best.costs.objective);
  const usual = ceiling(pool.map(loss));
  const shown = isBest(study, featured(study)) ? [featured(study)] : [featured(study), best.costs];
  return {
    ...study,
    ...settings,
    time: timeOf(study.data, study.traits.days),
    scenarioOf: chosen && (await membersOf(reader, study.lineage, chosen.run)),
    decisions: await Promise.all(shown.map(({ decision }) => reader.load(decision))),
    pool: pool.filter((costs) => loss(costs) <= usual),
    outliers: pool.filter((costs) => loss(costs) > usual),
    amount: formatLike(best.costs.objective),
    regret: inWords,
    percent,
  };
}
