// A table of values in one or two decisions, with a bar for each.
import { html, type Content, type Markup } from "./markup.ts";
import { formatLike, whole } from "./words.ts";

export interface Line {
  readonly name: string;
  /** In the featured decision, and then in the best known if that is another. */
  readonly values: readonly number[];
}

export interface Group {
  readonly title?: string;
  readonly lines: readonly Line[];
  /** By default the numbers have the decimals that suit the largest. */
  readonly format?: (value: number) => string;
  /** The lines whose range the bars span, if that is more than its own. */
  readonly span?: readonly Line[];
}

export const sizeOf = ({ values }: Line): number => Math.max(...values.map(Math.abs));
export const largest = (lines: readonly Line[]): number =>
  lines.reduce((most, line) => Math.max(most, sizeOf(line)), 0);

/** Bars share a scale within a group, because families may have different units. */
export function bars(name: string, caption: Content, heads: readonly string[], groups: readonly Group[]): Markup {
  const body = ({ title, lines, ...group }: Group): Markup => {
    const scale = largest(lines);
    const isWhole = lines.every(({ values }) => values.every((value) => Math.abs(value - Math.round(value)) < 1e-9));
    const format = group.format ?? (isWhole && scale < 1e7 ? whole : formatLike(scale, 4));
    const spanned = (group.span ?? lines).flatMap(({ values }) => values);
    const low = Math.min(0, ...spanned);
    const span = Math.max(0, ...spanned) - low || 1;
    const width = (value: number): string => `${((100 * value) / span).toFixed(1)}%`;
    const bar = (value: number, d: number): Markup =>
      html`<i
        class="key-${d}"
        style="margin-left:${width(Math.min(0, value) - low)};width:${width(Math.abs(value))}"
      ></i>`;
    return html`<tbody>
      ${
        title !== undefined &&
        html`<tr>
          <th scope="rowgroup" colspan="${heads.length + 1}">${title}</th>
        </tr>`
      }
      ${lines.map(
        (line) =>
          html`<tr>
            <td>${line.name}</td>
            ${line.values.map((value) => html`<td class="number">${value === 0 ? "0" : format(value)}</td>`)}
            <td class="bars" aria-hidden="true">${line.values.map(bar)}</td>
          </tr>`,
      )}
    </tbody>`;
  };
  return html`<figure class="table decision" data-name="${name}">
    <figcaption>${caption}</figcaption>
    <table>
      <thead>
        <tr>
          <th scope="col">${heads[0]}</th>
          ${heads.slice(1).map((head, d) => html`<th scope="col" class="number"><i class="key key-${d}"></i>${head}</th>`)}
          <td></td>
        </tr>
      </thead>
      ${groups.map(body)}
    </table>
  </figure>`;
}
