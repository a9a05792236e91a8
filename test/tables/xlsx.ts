// Writes small workbooks by hand, so that a test controls each cell's XML.
import { zipSync } from "fflate";

export const date = (serial) => ({ xml: `s="1"><v>${serial}</v>` });
export const percent = (fraction) => ({ xml: `s="2"><v>${fraction}</v>` });
export const formula = (result = "") => ({ xml: `s="0"><f>A1*2</f><v>${result}</v>` });
export const failed = (error) => ({ xml: `t="e"><f>1/0</f><v>${error}</v>` });

function cellXml(value) {
  if (typeof value === "string") return `t="inlineStr"><is><t>${value}</t></is>`;
  if (typeof value === "boolean") return `t="b"><v>${Number(value)}</v>`;
  return value.xml ?? `t="n"><v>${value}</v>`;
}

function rowXml(cells, r) {
  const cell = (value, c) =>
    value === null ? "" : `<c r="${String.fromCharCode(65 + c)}${r + 1}" ${cellXml(value)}</c>`;
  return `<row r="${r + 1}">${cells.map(cell).join("")}</row>`;
}

/** Each sheet is its rows, or the XML of them. */
export function workbook(sheets: Record<string, unknown[][] | string>, properties = "") {
  const names = Object.keys(sheets);
  const type = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const each = (write) => names.map(write).join("");
  const parts = {
    "xl/workbook.xml": `<workbook xmlns:r="${type}"><workbookPr ${properties}/><sheets>${each((name, n) => `<sheet name="${name}" sheetId="${n + 1}" r:id="s${n}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="f" Type="${type}/styles" Target="styles.xml"/>${each((_, n) => `<Relationship Id="s${n}" Type="${type}/worksheet" Target="worksheets/sheet${n}.xml"/>`)}</Relationships>`,
    "xl/styles.xml":
      '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="9"/></cellXfs></styleSheet>',
  };
  for (const [n, rows] of Object.values(sheets).entries()) {
    const xml = typeof rows === "string" ? rows : rows.map(rowXml).join("");
    parts[`xl/worksheets/sheet${n}.xml`] = `<worksheet><sheetData>${xml}</sheetData></worksheet>`;
  }
  const packed = Object.entries(parts).map(([path, xml]) => [path, Buffer.from(xml)]);
  return Buffer.from(zipSync(Object.fromEntries(packed), { mtime: "2020-01-01" }));
}
