// Standard output belongs to the results. These are the ways to it that do not go through `process.stdout`.
import childProcess from "node:child_process";
import fs from "node:fs";

type Redirect = (args: readonly unknown[]) => unknown[];

const STDERR = 2;

const toFile: Redirect = ([file, ...rest]) => [file === 1 || file === "/dev/stdout" ? STDERR : file, ...rest];

const toChild: Redirect = (args) =>
  args.map((options) => {
    if (typeof options !== "object" || options === null || !("stdio" in options)) return options;
    const stdio: unknown = options.stdio === "inherit" ? ["inherit", "inherit", "inherit"] : options.stdio;
    if (!Array.isArray(stdio)) return options;
    const isStdout = (stream: unknown, place: number): boolean => stream === 1 || (stream === "inherit" && place === 1);
    return { ...options, stdio: stdio.map((stream: unknown, place) => (isStdout(stream, place) ? STDERR : stream)) };
  });

function redirected<Name extends string>(
  module: Readonly<Record<NoInfer<Name>, (...args: never[]) => unknown>>,
  names: readonly Name[],
  redirect: Redirect,
): object {
  const handler: ProxyHandler<(...args: never[]) => unknown> = {
    apply: (call, self, args): unknown => Reflect.apply(call, self, redirect(args)),
  };
  return { ...module, ...Object.fromEntries(names.map((name) => [name, new Proxy(module[name], handler)])) };
}

/** Node's module of this name with standard error in place of standard output, if it can write there. */
export function withoutStdout(name: string): object | undefined {
  switch (name.replace(/^node:/, "")) {
    case "fs":
      return redirected(
        fs,
        ["write", "writeSync", "writeFile", "writeFileSync", "appendFile", "appendFileSync"],
        toFile,
      );
    case "child_process":
      return redirected(childProcess, ["spawn", "spawnSync", "execSync", "execFileSync"], toChild);
    default:
      return undefined;
  }
}
