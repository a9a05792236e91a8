// Plans as diagrams. Nodes are numbered, so that users' names appear only as quoted text.
import type { Plan } from "../engine/pipeline/plan.ts";
import { taskLabel } from "../task/task.ts";

interface Graph {
  readonly labels: readonly (readonly string[])[];
  /** The kinds that pass from one node to another, by `from` and then `to`. */
  readonly edges: readonly { readonly from: number; readonly to: number; readonly kinds: ReadonlySet<string> }[];
}

/** A node for each stage, or for each task. */
export function graphOf({ tasks }: Plan, eachTask: boolean): Graph {
  const nodes = new Map<string, { index: number; uses: string; count: number }>();
  const nodeOf = tasks.map((task) => {
    const name = eachTask ? taskLabel(task) : task.stage;
    const node = nodes.get(name) ?? { index: nodes.size, uses: task.type.name, count: 0 };
    nodes.set(name, node);
    node.count++;
    return node.index;
  });
  const edges = new Map<string, { from: number; to: number; kinds: Set<string> }>();
  tasks.forEach(({ type, inputs }, index) => {
    for (const [name, dependencies] of Object.entries(inputs)) {
      for (const dependency of dependencies) {
        const [from, to] = [nodeOf[dependency], nodeOf[index]];
        const edge = edges.get(`${from} ${to}`) ?? { from, to, kinds: new Set() };
        edges.set(`${from} ${to}`, edge);
        edge.kinds.add(type.takes[name].kind ?? "results");
      }
    }
  });
  const labels = [...nodes].map(([name, { uses, count }]) => [name, count > 1 ? `${uses} × ${count}` : uses]);
  return { labels, edges: [...edges.values()] };
}

export function mermaid({ labels, edges }: Graph): string {
  const plain = (text: string): string => text.replace(/[^\p{L}\p{N} ,=×._-]/gu, (mark) => `#${mark.codePointAt(0)};`);
  const lines = [
    ...labels.map((label, n) => `n${n}["${label.map(plain).join("<br>")}"]`),
    ...edges.map(({ from, to, kinds }) => `n${from} -->|"${plain([...kinds].join(", "))}"| n${to}`),
  ];
  return `flowchart TD\n${lines.map((line) => `  ${line}\n`).join("")}`;
}

export function dot({ labels, edges }: Graph): string {
  const plain = (text: string): string =>
    text
      .replace(/["\\]/g, "\\$&")
      .replace(/&/g, "&amp;")
      .replace(/\p{Cc}/gu, " ");
  const lines = [
    "node [shape=box];",
    ...labels.map((label, n) => `n${n} [label="${label.map(plain).join("\\n")}"];`),
    ...edges.map(({ from, to, kinds }) => `n${from} -> n${to} [label="${plain([...kinds].join(", "))}"];`),
  ];
  return `digraph {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
}
