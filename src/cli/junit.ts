import type { TaskReport } from "../engine/events.ts";
import type { RunReport } from "../engine/run.ts";
import { groupBy } from "../math/groups.ts";
import { taskLabel } from "../task/task.ts";

/** XML 1.0 cannot hold most control characters, even as references. */
function escaped(text: string): string {
  return text
    .replace(/[^\P{Cc}\t\n]|[\p{Cs}\uFFFE\uFFFF]/gu, "\uFFFD")
    .replace(/[<>&"\t\n]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

const attributes = (values: Readonly<Record<string, string | number>>): string =>
  Object.entries(values)
    .map(([name, value]) => ` ${name}="${escaped(String(value))}"`)
    .join("");

/** JUnit calls a missed assertion a failure, and a test that could not finish an error. */
function verdict({ status, error = "", missed }: TaskReport): [element: string, message: string] | undefined {
  if (status === "failed") return ["error", error];
  if (status === "skipped") return ["skipped", error];
  return missed && ["failure", missed.join("\n")];
}

function counts(tasks: readonly TaskReport[]): Record<string, number> {
  const of = (element: string): number => tasks.filter((task) => verdict(task)?.[0] === element).length;
  const time = Number(tasks.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3));
  return { tests: tasks.length, failures: of("failure"), errors: of("error"), skipped: of("skipped"), time };
}

function testCase(task: TaskReport): string {
  const [element, message = ""] = verdict(task) ?? [];
  const figures = Object.entries(task.metrics).map(([name, value]) => `${name}: ${value}`);
  const notes = [
    task.status,
    ...(task.cutShort ? ["cut short by a time limit"] : []),
    ...figures,
    ...(task.warnings ?? []),
  ];
  return (
    `    <testcase${attributes({ classname: `${task.pipeline}.${task.stage}`, name: taskLabel(task), time: task.seconds })}>` +
    (element ? `<${element}${attributes({ message })}>${escaped(message)}</${element}>` : "") +
    `<system-out>${escaped(notes.join("\n"))}</system-out></testcase>`
  );
}

/** A suite for each pipeline, and a case for each task. */
export function junit({ tasks }: RunReport): string {
  const suites = groupBy(tasks, ({ pipeline }) => pipeline).flatMap((suite) => [
    `  <testsuite${attributes({ name: suite[0].pipeline, ...counts(suite) })}>`,
    ...suite.map(testCase),
    "  </testsuite>",
  ]);
  const top = `<testsuites${attributes({ name: "fewcast", ...counts(tasks) })}>`;
  return ['<?xml version="1.0" encoding="UTF-8"?>', top, ...suites, "</testsuites>", ""].join("\n");
}
