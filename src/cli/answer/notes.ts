// What stands below any answer: failures, warnings and files.
import { basename, dirname, relative, sep } from "node:path";
import type { TaskReport } from "../../engine/events.ts";
import { shownPath } from "../../engine/sources.ts";
import { groupBy } from "../../math/groups.ts";
import { taskLabel } from "../../task/task.ts";
import { list, prose, several } from "./layout.ts";

const MOST_MESSAGES = 2;

/** The first lines of a few messages. All of them were printed whole as the tasks ended. */
function brief(messages: readonly { task: TaskReport; text: string }[], reword: (text: string) => string): string[] {
  const distinct = groupBy(messages, ({ text }) => text).map(([first]) => first);
  const hidden = distinct.length - MOST_MESSAGES;
  return [
    ...distinct.slice(0, MOST_MESSAGES).map(({ task, text }) => `${taskLabel(task)}: ${reword(text).split("\n")[0]}`),
    ...(hidden > 0 ? [`and ${hidden} more, printed above`] : []),
  ];
}

export function troubleLines(tasks: readonly TaskReport[], reword: (text: string) => string): string[] {
  const failed = tasks.filter(({ status }) => status === "failed");
  const skipped = tasks.filter(({ status }) => status === "skipped").length;
  const lost = `${several(failed.length, "task")} failed${skipped > 0 ? ` and ${skipped} could not run` : ""}`;
  const errors = failed.map((task) => ({ task, text: task.error ?? "" }));
  const each = (field: "missed" | "warnings"): string[] =>
    brief(
      tasks.flatMap((task) => (task[field] ?? []).map((text) => ({ task, text }))),
      reword,
    );
  const cut = tasks.some(({ cutShort }) => cutShort) ? ["A time limit cut the work short"] : [];
  return [
    ...(failed.length > 0 ? prose("Failed", `${lost}, so the results are incomplete`, ...brief(errors, reword)) : []),
    ...prose("Missed", ...each("missed")),
    ...prose("Warning", ...cut, ...each("warnings")),
  ];
}

/** Names the folder that holds all the files once, and each folder within it in place of its files. */
export function fileLines(paths: readonly string[]): string[] {
  if (paths.length === 0) return [];
  if (paths.length === 1) return list("Files", "", [shownPath(paths[0])]);
  let folder = dirname(paths[0]);
  const holdsAll = (): boolean => paths.every((path) => path.startsWith(folder + sep));
  while (basename(folder) !== "" && !holdsAll()) folder = dirname(folder);
  const names = groupBy(paths, (path) => relative(folder, path).split(sep)[0]).map(([first, ...others]) =>
    others.length > 0 ? `${relative(folder, first).split(sep)[0]}/` : relative(folder, first),
  );
  return list("Files", `In ${shownPath(folder) || "."}:`, names);
}
