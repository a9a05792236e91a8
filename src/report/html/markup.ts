// Text becomes markup only through `html`, which escapes it, so that names from users' files stay text.
import { writeCsv } from "../../formats/tables/write.ts";
import type { Scalar } from "../../task/task.ts";

export interface Markup {
  readonly markup: string;
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content === false || content === undefined) return "";
  if (typeof content !== "object") return String(content).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return "markup" in content ? content.markup : content.map(render).join("");
}

export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return { markup: parts.map((part, n) => part.replace(/\n\s+/g, "\n") + render(contents[n])).join("") };
}

export function download(label: string, name: string, type: string, text: string): Markup {
  const address = `data:${type};base64,${Buffer.from(text).toString("base64")}`;
  return html`<a class="download" download="${name}" href="${address}" aria-label="Download ${name}">${label}</a>`;
}

export function section(title: string, ...contents: Content[]): Markup {
  return html`<section>
    <h2>${title}</h2>
    ${contents}
  </section>`;
}

/** What only some readers want. It is not printed unless it is open. */
export function folded(title: string, ...contents: Content[]): Markup {
  return html`<details>
    <summary>${title}</summary>
    ${contents}
  </details>`;
}

export const figures = (...contents: Content[]): Markup => html`<div class="figures">${contents}</div>`;

export interface Column<Row> {
  readonly name: string;
  readonly value: (row: Row) => Scalar;
  /** For a column of numbers: how the page rounds them. The CSV keeps every digit. */
  readonly format?: (value: number) => string;
  /** What the page shows in place of the value, where that says more. */
  readonly shown?: (row: Row) => Content;
}

/** A column with no value in any row is left out. */
export function table<Row>(name: string, caption: string, rows: readonly Row[], all: readonly Column<Row>[]): Markup {
  const columns = all.filter(({ value }) => rows.some((row) => value(row) !== null));
  const values = rows.map((row) => columns.map(({ value }) => value(row)));
  const csv = writeCsv(
    columns.map((column) => column.name),
    values,
  );
  const style = (c: number): string => (columns[c].format ? "number" : "text");
  const cell = (row: Row, value: Scalar, c: number): Markup => {
    const { format = String, shown } = columns[c];
    return html`<td class="${style(c)}">
      ${shown?.(row) || (typeof value === "number" ? format(value) : String(value ?? "–"))}
    </td>`;
  };
  return html`<figure class="table" data-name="${name}">
    <figcaption>${caption} ${download("CSV", `${name}.csv`, "text/csv", csv)}</figcaption>
    <div class="scroll" tabindex="0">
      <table>
        <thead>
          <tr>
            ${columns.map((column, c) => html`<th scope="col" class="${style(c)}">${column.name}</th>`)}
          </tr>
        </thead>
        <tbody>
          ${values.map(
            (row, r) =>
              html`<tr>
                ${row.map((value, c) => cell(rows[r], value, c))}
              </tr>`,
          )}
        </tbody>
      </table>
    </div>
  </figure>`;
}

/** A list of terms, without those that have nothing to say. With none left, it is nothing. */
export function definitions(terms: Readonly<Record<string, Content>>): Content {
  const said = Object.entries(terms).filter(([, text]) => text);
  return (
    said.length > 0 &&
    html`<dl>
      ${said.map(
        ([term, text]) =>
          html`<dt>${term}</dt>
            <dd>${text}</dd> `,
      )}
    </dl>`
  );
}
