import type { Command } from "commander";
import { cacheStatus } from "../../engine/cache-status.ts";
import { dryRun, type DryRunEntry } from "../../engine/dry-run.ts";
import { planFiles, cacheSettings } from "../../library/experiment.ts";
import { groupBy } from "../../math/groups.ts";
import { taskLabel } from "../../task/task.ts";
import {
  EXIT,
  selected,
  withPipelineFlags,
  withSelectionFlags,
  type PipelineFlags,
  type SelectionFlags,
} from "../flags.ts";
import { counted, printJson, printLines, section } from "../results.ts";
import { printable } from "../table.ts";

const MOST_REASONS = 6;
const WORDS = { cached: "cached", run: "to run", wait: "waiting", fail: "would fail" } as const;

function tally(tasks: readonly DryRunEntry[]): string {
  return Object.entries(WORDS)
    .map(([status, word]) => [tasks.filter((task) => task.status === status).length, word] as const)
    .flatMap(([count, word]) => (count > 0 ? `${count} ${word}` : []))
    .join(", ");
}

function reasons({ why, checkpointed }: DryRunEntry): readonly string[] {
  if (!checkpointed) return why;
  const { jobs, subtasks, progress } = checkpointed;
  const kept = [subtasks > 0 ? counted(subtasks, "subtask") : [], jobs > 0 ? counted(jobs, "job") : []].flat();
  const reach = progress && [progress.done, "of", progress.total, progress.unit ?? []].flat().join(" ");
  const step = progress?.step === undefined ? "" : ` in ${progress.step}`;
  return [...why, `checkpointed: ${kept.join(" and ")}${reach ? `, last seen at ${reach}${step}` : ""}`];
}

/** Tasks of a stage that have the same reasons share an entry. */
function explainStage(tasks: readonly DryRunEntry[]): string[] {
  const open = tasks.filter(({ status }) => status !== "cached");
  const groups = groupBy(open, (task) => reasons(task).join("\n"));
  const lines = groups.slice(0, MOST_REASONS).flatMap((group) => {
    const [first] = group;
    const others = group.length > 1 ? ` and ${group.length - 1} more` : "";
    const who = group.length === tasks.length ? first.stage : taskLabel(first) + others;
    const why = reasons(first);
    return why.length === 1 ? [`  ${who}: ${why[0]}`] : [`  ${who}:`, ...why.map((reason) => `    ${reason}`)];
  });
  const hidden = groups.slice(MOST_REASONS).flat().length;
  return hidden > 0 ? [...lines, `  and ${hidden} more of ${tasks[0].stage}: --json has them all`] : lines;
}

function renderPipeline(tasks: readonly DryRunEntry[]): string[] {
  const stages = groupBy(tasks, ({ stage }) => stage);
  const rows = stages.map((group) => [group[0].stage, group[0].uses, tally(group)]);
  const why = stages.flatMap(explainStage).map(printable);
  const overview = section({ title: tasks[0].pipeline, columns: ["stage", "uses", "tasks"], rows }, Infinity);
  return why.length > 0 ? [...overview, "", "Why", ...why] : overview;
}

export default function register(program: Command): void {
  withSelectionFlags(withPipelineFlags(program.command("plan")))
    .description("say what a run would do, and why; nothing is run or written")
    .argument("<pipeline...>", "YAML files, or glob patterns")
    .option("--json", "print one JSON document instead of tables")
    .action(async (patterns: string[], flags: PipelineFlags & SelectionFlags & { json?: boolean }) => {
      const plans = selected(await planFiles(patterns, flags.set ?? []), flags);
      for (const line of plans.flatMap(({ warnings = [] }) => warnings)) process.stderr.write(`${line}\n`);
      const settings = cacheSettings(flags);
      const tasks = await dryRun(await cacheStatus(plans, settings), settings);
      if (tasks.some(({ status }) => status === "fail")) process.exitCode = EXIT.failed;
      if (flags.json) return printJson({ tasks });
      let first = 0;
      const lines = plans.flatMap((plan) => renderPipeline(tasks.slice(first, (first += plan.tasks.length))));
      const note = tasks.some(({ status }) => status === "wait")
        ? ". A waiting task runs only if its inputs turn out to be new"
        : "";
      printLines([...lines, "", tally(tasks) + note]);
    });
}
