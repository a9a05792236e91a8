import { parse } from "csv-parse/sync";

/** Sampling, reduction and problem-based clustering at two sizes, after stages that give `problem` and `history`. */
export const comparing = (source, report = "") => `
matrix: { seed: { from: 1, to: 3 }, space: [input, corrected], n: [2, 4] }
stages:
${source}
  samples: { uses: sample, needs: [history], with: { size: $n, seed: $seed } }
  guess: { uses: solve, needs: [problem, samples] }
  costs: { uses: evaluate, needs: [problem, history, guess] }
  vectors: { uses: features, needs: [history, costs], gather: [seed, n], with: { space: $space } }
  apart: { uses: distances, needs: [vectors] }
  scenarios: { uses: cluster, needs: [history, apart], with: { size: $n } }
  decision: { uses: solve, needs: [problem, scenarios] }
  quality: { uses: evaluate, needs: [problem, history, decision] }
  report: { uses: report, needs: [costs, quality], gather: [seed, space, n], with: { path: report.html, ${report} } }
`;

export const HOSTILE = "<img src=x onerror=alert(1)>&";

/** A newsvendor, who maximises, with days whose names are markup. */
export const newsvendor = {
  "model.lp": "Maximize\n obj: 5 sell - 2 stock\nSubject To\n have: sell - stock <= 0\n demand: sell <= 1\nEnd\n",
  "history.csv": `id,demand\n${Array.from({ length: 40 }, (_, n) => `${HOSTILE}${n},${10 + ((n * n * 7) % 83)}\n`).join("")}`,
  "pipeline.yaml": comparing(
    `  history: { uses: outcomes, with: { path: history.csv } }
  problem: { uses: model, needs: [history], with: { path: model.lp, first-stage: [stock], random: { demand: "rhs:demand" } } }`,
    `title: "${HOSTILE}", unit: "</text><b>EUR"`,
  ),
};

/** The words of a page, without its figures. */
export const textOf = (page) =>
  page
    .replace(/<(svg|style)[^]*?<\/\1>/g, "")
    .replace(/<[^>]*>/g, " ")
    .replace(/\s+/g, " ");

export const csvOf = (page, name) =>
  parse(Buffer.from(new RegExp(`download="${name}.csv" href="[^,]*,([^"]*)`).exec(page)[1], "base64"));

const dateOf = (day) => new Date(Date.UTC(2023, 11, 4 + day)).toISOString().slice(0, 10);

/** Capacity for a load that has a value every six hours, from Monday 4 December 2023. Costs are in units of `scale`. */
export function plant({ days = 56, scale = 1, name = "load", period = "day" } = {}) {
  const steps = period === "day" ? 4 : 28;
  const each = (write) => Array.from({ length: steps }, (_, t) => write(t)).join("");
  const load = (n) => 20 + 5 * (n % 4) + ((Math.floor(n / 4) ** 2 * 7) % 31) + (n % 97 === 50 ? 300 : 0);
  const rows = Array.from(
    { length: 4 * days },
    (_, n) => `${dateOf(Math.floor(n / 4))}T${String(6 * (n % 4)).padStart(2, "0")}:00,${load(n)}\n`,
  );
  return {
    files: {
      "model.lp": `Minimize\n obj: ${scale / 100} size(gas)#0 + ${scale / 80} size(oil)#1${each((t) => ` + ${scale / 10 / steps} short${t}`)}\nSubject To\n${each((t) => ` need(${t}): size(gas)#0 + size(oil)#1 + short${t} >= 1\n`)}End\n`,
      "history.csv": `timestamp,${name}\n${rows.join("")}`,
    },
    stages: `  history: { uses: outcomes, with: { path: history.csv, period: ${period} } }
  problem: { uses: model, needs: [history], with: { path: model.lp, first-stage: ["size*"], random: { "${name}[*]": "rhs:need(*)" } } }`,
  };
}
