/** Text that a user wrote: the pipeline file, or one `--set`. Paths in it are relative to `folder`. */
export interface Source {
  readonly name: string;
  readonly folder: string;
  readonly text: string;
}

/** The name of every source that is not the pipeline file. */
export const commandLine = "command line";

export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** A piece of one line. Lines and columns count from 1. */
export interface Excerpt {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly length: number;
  /** The whole line. */
  readonly text: string;
}

export interface Mistake extends Excerpt {
  readonly reason: string;
  readonly hint?: string;
  /** Each `$name` through which a wrong value reaches a stage. */
  readonly uses: readonly Excerpt[];
}

interface Found {
  readonly span: Span;
  readonly reason: string;
  readonly hint?: string;
  readonly uses: Set<Span>;
}

function excerpt({ source: { name, text }, start, end }: Span): Excerpt {
  const above = text.slice(0, start).split("\n");
  const column = above[above.length - 1].length + 1;
  const [line] = text.slice(start - column + 1).split("\n", 1);
  const length = Math.max(1, line.slice(column - 1, column - 1 + end - start).trimEnd().length);
  return { file: name, line: above.length, column, length, text: line };
}

/** Collects mistakes, each once, however many points of the grid run into it. */
export class Mistakes {
  readonly #found = new Map<Source, Map<string, Found>>();
  /** What is probably not meant, but does not stop the pipeline. */
  readonly warnings: Mistake[] = [];

  warn(span: Span, reason: string, hint?: string): void {
    this.warnings.push({ ...excerpt(span), reason: `warning: ${reason}`, hint, uses: [] });
  }

  add(span: Span, reason: string, hint?: string, usedAt?: Span): void {
    const inSource = this.#found.get(span.source) ?? new Map<string, Found>();
    // Reasons that differ only in their numbers are one mistake, met at several points of an axis.
    const key = `${span.start} ${reason.replaceAll(/-?\b\d[\d.]*/g, "")}`;
    const found = inSource.get(key) ?? { span, reason, hint, uses: new Set() };
    if (usedAt) found.uses.add(usedAt);
    this.#found.set(span.source, inSource.set(key, found));
  }

  /** In the order of `sources`, and of the text within each. */
  list(sources: readonly Source[]): Mistake[] {
    return sources
      .flatMap((source) => [...(this.#found.get(source)?.values() ?? [])].sort((a, b) => a.span.start - b.span.start))
      .map(({ span, reason, hint, uses }) => ({
        ...excerpt(span),
        reason,
        hint,
        uses: [...uses].sort((a, b) => a.start - b.start).map(excerpt),
      }));
  }
}
