// Lists the names that users' programs and pipelines can depend on, one a line, for any built checkout.
import { execFile } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";

async function fewcast(checkout: string, args: string[], cwd?: string): Promise<string> {
  const env = { ...process.env, GITHUB_STEP_SUMMARY: "", FEWCAST_QUEUE: "" };
  const running = promisify(execFile)(process.execPath, [join(checkout, "dist/cli.js"), ...args], { cwd, env });
  // A pipeline that fails still prints its document.
  return (await running.catch((failure) => (failure.stdout ? failure : Promise.reject(failure)))).stdout;
}

const captures = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map((match) => match[1]);

/** The package's values, and the members of those that are plain objects. */
export function valueNames(exported: object): string[] {
  return Object.entries(exported).flatMap(([name, value]) => [
    `value ${name}`,
    ...(typeof value === "object" ? Object.keys(value).map((member) => `value ${name}.${member}`) : []),
  ]);
}

export function typeNames(file: string): string[] {
  const text = readFileSync(file, "utf8");
  const lists = captures(text, /^export type \{([^}]*)\}/gm).flatMap((list) => list.split(","));
  const marked = captures(text, /^export \{([^}]*)\}/gm).flatMap((list) => captures(list, /\btype ([\w ]+)/g));
  const declared = captures(text, /^export (?:type|interface) (\w+)/gm);
  return [
    ...[...lists, ...marked, ...declared].flatMap((item) => captures(item, /(\w+)\s*$/g)).map((name) => `type ${name}`),
    ...captures(text, /^export \* from "(.*)"/gm).flatMap((path) => typeNames(join(dirname(file), path))),
  ];
}

/** Commands, flags and flags' choices, as `--help` gives them. */
export async function commandNames(checkout: string, command: string[] = []): Promise<string[]> {
  const [usage, commands = ""] = (await fewcast(checkout, [...command, "--help"])).split("\nCommands:\n");
  const name = ["command fewcast", ...command].join(" ");
  const flags = usage.split(/\n(?= {2}-)/).slice(1);
  const own = flags.flatMap((text) => {
    const spellings = /^ {2}((?:-\w, )?--[\w-]+)/.exec(text)[1].split(", ");
    const choices = captures(/\(choices:((?:\s*"[^"]*",?)+)/.exec(text)?.[1] ?? "", /"([^"]*)"/g);
    return [...spellings, ...choices.map((choice) => `${spellings.at(-1)}=${choice}`)].map((flag) => `${name} ${flag}`);
  });
  const below = captures(commands, /^ {2}([a-z][\w-]*)/gm).filter((word) => word !== "help");
  return [name, ...own, ...(await Promise.all(below.map((word) => commandNames(checkout, [...command, word])))).flat()];
}

/** The keys of a pipeline file, down to those of a stage. */
export function yamlNames(checkout: string): string[] {
  const { properties } = JSON.parse(readFileSync(join(checkout, "pipeline.schema.json"), "utf8"));
  const keys = (prefix, schema) => Object.keys(schema.properties ?? {}).map((key) => `yaml ${prefix}${key}`);
  return [
    ...keys("", { properties }),
    ...keys("matrix.", properties.matrix),
    ...properties.matrix.additionalProperties.anyOf.flatMap((form) => keys("matrix.*.", form)),
    ...keys("stages.*.", properties.stages.additionalProperties),
  ];
}

function optionNames(name: string, shape): string[] {
  const inner = Object.entries(shape.fields ?? {}).flatMap(([key, field]) =>
    optionNames(`${name}.${key}`, field.shape),
  );
  const choices = (shape.values ?? []).map((choice) => `${name}=${choice}`);
  return [name, ...choices, ...inner, ...(shape.of ? optionNames(name, shape.of) : [])];
}

export function stageNames(types): string[] {
  return types.flatMap(({ name, options, takes, gives, passesOn = [], metrics }) =>
    [
      "",
      ...Object.entries(options).flatMap(([key, { shape }]) => optionNames(` option ${key}`, shape)),
      ...Object.entries(takes).map(([key, { kind = "any" }]) => ` input ${key}: ${kind}`),
      ...[...gives, ...passesOn].map((kind) => ` output ${kind.name}`),
      ...Object.keys(metrics).map((key) => ` metric ${key}`),
    ].map((part) => `stage ${name}${part}`),
  );
}

function keyPaths(value: unknown, path: string): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => keyPaths(item, `${path}[]`));
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => [`${path}.${key}`, ...keyPaths(inner, `${path}.${key}`)]);
}

/** The keys of each command's `--json` document, for a small pipeline and for one that fails. */
export async function jsonNames(checkout: string): Promise<string[]> {
  const folder = mkdtempSync(join(tmpdir(), "fewcast-"));
  const names: string[] = [];
  const ask = async (command: string, ...args: string[]) => {
    const document = JSON.parse(await fewcast(checkout, [...command.split(" "), ...args, "--json"], folder));
    names.push(...keyPaths(document, `json ${command} `));
    return document;
  };
  try {
    const filter = (path: string) => !path.endsWith("artifacts");
    cpSync(join(checkout, "test/fixtures/store-1"), folder, { recursive: true, filter });
    await ask("plan", "pipeline.yaml");
    await ask("run", "pipeline.yaml", "--workers", "1");
    await ask("run", "unfinished.yaml", "--workers", "1");
    const { runs } = await ask("runs");
    await Promise.all([
      ask("runs", runs[1].id, runs[0].id),
      ask("plan", "pipeline.yaml"),
      ask("show", "pipeline.yaml", "quality"),
      ask("store status"),
      ask("store verify"),
      ask("store merge", "artifacts", "--store", "merged"),
    ]);
    await ask("export", "pipeline.yaml", "scenarios", "--to", "scenarios.csv", "--workers", "1");
    await ask("store gc", "pipeline.yaml");
    return names;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
