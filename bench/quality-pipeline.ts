// The pipeline behind the quality table.
export const POOLS = 5;
export const POOL = 5;
export const ROUNDS = 4;

export interface Case {
  readonly name: string;
  /** The stage that gives it, in YAML. */
  readonly problem: string;
  readonly size: number;
  /** Regret is above the published optimum, or else above the best decision seen, one from a set of this size among them. */
  readonly optimum?: number;
  readonly reference?: number;
  readonly continuous?: boolean;
  /** Whether its variables are failures, which `refine` can merge into scenarios that were never observed. */
  readonly failures?: boolean;
}

interface Method {
  readonly id: string;
  readonly label: string;
  readonly pooled: boolean;
  readonly space?: string;
  readonly options: string;
  readonly rounds?: number;
  readonly suits?: (problem: Case) => boolean;
}

const isPooled = (space: string): boolean => space !== "input" && space !== "count";

function clustering(method: string, space: string, correct = false): Method {
  const label = `${method}, ${space}${correct ? ", corrected weights" : ""}`;
  const options = `method: ${method}, correct: ${correct}`;
  const suits = ({ continuous }: Case): boolean => !(continuous && method === "binary-centroid");
  return { id: label.replace(/\W+/g, "-"), label, pooled: isPooled(space), space, options, suits };
}

const SPACES = ["input", "count", "output", "feature", "corrected", "response", "basis"];

export const METHODS: readonly Method[] = [
  ...["k-means", "forward", "backward", "binary-centroid", "mean-matching"].map((method) =>
    clustering(method, "input"),
  ),
  ...SPACES.map((space) => clustering("k-median", space)),
  clustering("k-median", "corrected", true),
  clustering("k-means", "corrected"),
  clustering("binary-centroid", "corrected"),
  { id: "refine", label: "refine", pooled: true, options: `rounds: ${ROUNDS}`, rounds: ROUNDS },
  {
    id: "invent",
    label: "refine, invent",
    pooled: true,
    options: "rounds: 10, invent: true",
    rounds: 10,
    suits: ({ failures = false }) => failures,
  },
];

const solved = (id: string, scenarios: string): string[] => [
  `${id}-decision: { uses: solve, needs: [problem, ${scenarios}] }`,
  `${id}-costs: { uses: evaluate, needs: [problem, ${id}-decision] }`,
];

function stagesOf({ id, space, options }: Method, size: number): string[] {
  const settings = `with: { ${options}, size: ${size} }`;
  if (space) return [`${id}: { uses: cluster, needs: [problem, ${space}-distances], ${settings} }`, ...solved(id, id)];
  return [
    `${id}: { uses: refine, needs: [problem, costs], gather: [draw], ${settings} }`,
    `${id}-costs: { uses: evaluate, needs: [${id}, problem] }`,
  ];
}

export function qualityPipeline(chosen: Case): string {
  const { problem, size, reference } = chosen;
  const sampling = (name: string, count: number, decision: string, costs: string): string[] => [
    `${name}: { uses: sample, needs: [problem], with: { size: ${count}, seed: $pool, draw: $draw } }`,
    `${decision}: { uses: solve, needs: [problem, ${name}] }`,
    `${costs}: { uses: evaluate, needs: [problem, ${decision}] }`,
  ];
  const stages = [
    `problem: ${problem}`,
    ...sampling("pool-sets", 3, "pool", "costs"),
    ...sampling("sampled-sets", size, "sampled", "sampled-costs"),
    ...SPACES.flatMap((space) => [
      `${space}-vectors: { uses: features, ${isPooled(space) ? "needs: [problem, costs], gather: [draw]" : "needs: [problem]"}, with: { space: ${space} } }`,
      `${space}-distances: { uses: distances, needs: [${space}-vectors] }`,
    ]),
    ...METHODS.filter(({ suits }) => suits?.(chosen) ?? true).flatMap((method) => stagesOf(method, size)),
  ];
  if (reference) {
    stages.push(
      `large: { uses: cluster, needs: [problem, input-distances], with: { method: mean-matching, size: ${reference} } }`,
    );
    stages.push(...solved("large", "large"));
  }
  const matrix = `matrix: { pool: { from: 1, to: ${POOLS} }, draw: { from: 1, to: ${POOL} } }`;
  return [matrix, "stages:", ...stages.map((stage) => `  ${stage}`)].join("\n");
}
