// Checks a request, and only then writes its pipeline file.
import { createHash } from "node:crypto";
import { mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { stageTypes } from "../../../stages/index.ts";
import { disk } from "../../engine/pipeline/disk.ts";
import { planPipeline, type Mistake } from "../../engine/pipeline/index.ts";
import { commandLine } from "../../engine/pipeline/mistakes.ts";
import { filesOf, type Plan } from "../../engine/pipeline/plan.ts";
import { renderMistakes } from "../../engine/pipeline/render.ts";
import { diskCause } from "../../engine/store/files.ts";
import { usersOwn, WrittenFiles } from "../../engine/written.ts";
import { readMapping } from "../../formats/mapping/read.ts";
import { UserError } from "../../task/errors.ts";
import { kindOf, requirePresent } from "./models.ts";
import { GRADED, pipelineLines, resultFiles, type Line } from "./pipeline.ts";
import { reword, type Naming, type EvaluateRequest, type Request } from "./request.ts";

/** The first line holds a checksum of the rest, by which an edited file is known. */
function signed(command: Request["command"], body: string): string {
  const checksum = createHash("sha256").update(body).digest("hex").slice(0, 12);
  return `# "fewcast ${command}" wrote this, and will not replace it once it is edited. "fewcast run" runs it. (${checksum})\n${body}`;
}

/** The command that wrote a file, unless it has been edited since. */
function writerOf(file: string): Request["command"] | undefined {
  const text = new TextDecoder().decode(disk.read(file)).replaceAll("\r\n", "\n");
  const body = text.slice(text.indexOf("\n") + 1);
  return (["reduce", "evaluate"] as const).find((command) => text === signed(command, body));
}

/** With links followed, as far as the path exists. */
function real(path: string): string {
  if (disk.kind(path)) return realpathSync(path);
  return dirname(path) === path ? path : join(real(dirname(path)), relative(dirname(path), path));
}

function isInWorkingFolder(path: string): boolean {
  const way = relative(".", path);
  return !isAbsolute(way) && way.split(sep)[0] !== "..";
}

/** Relative within the working folder, so that it can be moved whole. From behind a link, `..` leads elsewhere. */
function pathFrom(folder: string, path: string): string {
  const together = isInWorkingFolder(folder) && isInWorkingFolder(path) && real(folder) === folder;
  return (together ? relative(folder, path) || "." : resolve(path)).replaceAll(sep, "/");
}

function describe(mistake: Mistake, lines: readonly Line[], nameOf: Naming): string {
  if (mistake.file === commandLine) return renderMistakes([mistake]);
  const { place } = lines[mistake.line - 1];
  const worded = (text: string): string => reword(text, nameOf);
  return new UserError({ place, reason: worded(mistake.reason), hint: mistake.hint && worded(mistake.hint) }).message;
}

/** The files that are already where the plan's results go. In a folder, only delivery can tell which it replaces. */
function filesInTheWay({ tasks }: Plan): { files: string[]; inFolders: string[] } {
  const outputs = tasks.flatMap(({ type, options }) =>
    Object.entries(options).flatMap(([name, path]) =>
      type.options[name].shape.type === "output" && typeof path === "string" ? path : [],
    ),
  );
  const isFile = (path: string): boolean => disk.kind(path) === "file";
  const folders = outputs.filter((path) => disk.kind(path) === "folder");
  return {
    files: outputs.filter(isFile),
    inFolders: folders.flatMap((folder) => disk.list(folder).map((name) => join(folder, name))).filter(isFile),
  };
}

function gradedFile(request: EvaluateRequest, nameOf: Naming): string {
  const [file, ...others] = GRADED.flatMap((field) => request[field] || []);
  if (file === undefined || others.length > 0) {
    const [decision, scenarios, segments] = GRADED.map((field) => nameOf(field));
    throw new UserError({ reason: `Name one file to evaluate, in ${decision}, ${scenarios} or ${segments}` });
  }
  requirePresent(file);
  return file;
}

const OUT = "results";

/** An evaluation replaces neither the results of a search nor the file that it is about. */
function usualFolder(graded: string | undefined): string {
  const pipeline = join(OUT, "pipeline.yaml");
  if (graded === undefined) return OUT;
  const isTaken = disk.kind(pipeline) === "file" && writerOf(pipeline) !== "evaluate";
  return isTaken || real(dirname(resolve(graded))) === real(resolve(OUT)) ? join(OUT, "evaluated") : OUT;
}

/** Gives the path of the pipeline file. `overrides` are those that it will be run with. */
export function writePipeline(request: Request, overrides: readonly string[], nameOf: Naming): string {
  const graded = request.command === "evaluate" ? gradedFile(request, nameOf) : undefined;
  const { out = usualFolder(graded) } = request;
  const [folder, file] = [resolve(out), join(out, "pipeline.yaml")];
  const elsewhere = `another ${nameOf("out")}`;
  const kind = kindOf(request, nameOf);
  if (request.riskWeight !== undefined && request.cvar === undefined) {
    throw new UserError({ reason: `${nameOf("riskWeight")} weighs CVaR, so it needs a level in ${nameOf("cvar")}` });
  }
  if (request.period !== undefined && [request.history ?? []].flat().length === 0) {
    throw new UserError({ reason: `${nameOf("period")} cuts a time series, so it needs ${nameOf("history")}` });
  }
  if (request.stamps !== undefined && request.period === undefined) {
    throw new UserError({ reason: `${nameOf("stamps")} is about a time series, so it needs ${nameOf("period")}` });
  }
  for (const path of [request.history ?? []].flat()) {
    if (disk.kind(path) === "folder") {
      throw new UserError({ place: { file: path }, reason: "this is a folder", hint: `Try "${join(path, "*.csv")}"` });
    }
    if (disk.glob(resolve(path)).length === 0) requirePresent(path);
  }

  if (request.random !== undefined) {
    requirePresent(request.random);
    // A mistake in it is found before anything is written.
    if (disk.kind(request.random) === "file") readMapping({ name: request.random, bytes: disk.read(request.random) });
  }

  const lines = pipelineLines(request, kind, (path) => pathFrom(folder, path));
  const text = lines.map((line) => `${line.text}\n`).join("");
  const planned = planPipeline({ file, folder, cwd: process.cwd(), text, overrides, types: stageTypes, disk });
  if ("mistakes" in planned) {
    throw new UserError({ reason: planned.mistakes.map((mistake) => describe(mistake, lines, nameOf)).join("\n") });
  }

  const inputs = new Set([...filesOf(planned.plan)].map(real));
  const clash = [...resultFiles(request, kind).values()].find((name) => inputs.has(real(join(folder, name))));
  if (clash) {
    const reason = "this is an input, and a result would overwrite it";
    throw new UserError({ place: { file: join(out, clash) }, reason, hint: `Choose ${elsewhere}` });
  }
  if (disk.kind(file) && !writerOf(file)) {
    const hint = `Run it as it is with "fewcast run", delete it, or choose ${elsewhere}`;
    throw new UserError({ place: { file }, reason: "this was written or edited by hand, so it is left alone", hint });
  }
  const { files, inFolders } = filesInTheWay(planned.plan);
  const written = WrittenFiles.of(folder);
  // Earlier releases kept no list, so the results beside one of their pipelines are taken to be theirs.
  const inherited = !written && disk.kind(file) ? [...files, ...inFolders] : [];
  const own = files.find((path) => !inherited.includes(path) && !written?.holds(path, disk.read(path)));
  if (own) throw usersOwn(own, `Move or delete it, or choose ${elsewhere}`);
  try {
    mkdirSync(folder, { recursive: true });
    const list = written ?? WrittenFiles.start(folder);
    for (const path of inherited) list.add(path, disk.read(path));
    writeFileSync(file, signed(request.command, text));
  } catch (error) {
    const reason = `cannot write here: ${disk.kind(folder) === "file" ? "it is a file" : diskCause(error)}`;
    throw new UserError({ place: { file: out }, reason, hint: `Choose ${elsewhere}` });
  }
  return file;
}
