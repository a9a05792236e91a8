/** The real standard output. Commands print their results here, and never to `process.stdout`. */
export const output = process.stdout;

/** From now on, what users' code prints goes to standard error, whether on this thread or on a worker. */
export function reserveOutput(): void {
  Object.defineProperty(process, "stdout", { value: process.stderr });
}
