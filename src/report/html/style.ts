import { FAINT, INK, PAPER } from "./draw.ts";

export const STYLE = `
:root { color-scheme: light dark; --ink: ${INK}; --paper: ${PAPER}; --faint: ${FAINT}; --soft: #57606a; --tint: #f3f6f9; --link: #0063a0; }
@media screen and (prefers-color-scheme: dark) {
  :root { --ink: #e3e8ee; --paper: #14181d; --faint: #30363e; --soft: #a4aeb9; --tint: #1d232b; --link: #6cbcf0; }
}
svg [fill="${INK}"] { fill: var(--ink); }
svg [stroke="${INK}"] { stroke: var(--ink); }
svg [fill="${FAINT}"] { fill: var(--faint); }
svg [stroke="${FAINT}"] { stroke: var(--faint); }
svg [fill="${PAPER}"] { fill: var(--paper); }
body { margin: 0; background: var(--paper); color: var(--ink); font: 16px/1.55 system-ui, sans-serif; overflow-wrap: break-word; }
main { max-width: 58rem; margin: auto; padding: 1.5rem 1rem 4rem; }
h1 { font-size: 1.7rem; line-height: 1.2; }
h2 { margin-top: 2.5rem; padding-bottom: 0.3rem; border-bottom: 1px solid var(--faint); font-size: 1.25rem; break-after: avoid; }
h2.study { border-bottom: 3px solid var(--ink); font-size: 1.45rem; }
.answer { padding: 1rem 1.2rem; border-radius: 8px; background: var(--tint); }
.answer p { margin: 0.4rem 0 0; }
.answer .lead { margin: 0; font-size: 1.35rem; font-weight: 650; line-height: 1.3; }
.tiles { display: grid; grid-template-columns: repeat(3, minmax(0, 1fr)); gap: 0.6rem; margin-top: 1rem; }
.tile { padding: 0.6rem 0.9rem; border: 1px solid var(--faint); border-radius: 6px; background: var(--paper); }
.tile span { font-size: 0.875rem; }
.tile strong { display: block; font-size: 1.5rem; line-height: 1.3; }
details { border-top: 1px solid var(--faint); }
section + details { margin-top: 2.5rem; }
details details { margin-left: 1rem; }
summary { padding: 0.8rem 0; font-weight: 600; cursor: pointer; }
.methods { align-self: center; padding-left: 1.2rem; font-size: 0.875rem; }
.methods li { margin-bottom: 0.6rem; }
i { print-color-adjust: exact; }
.key { display: inline-block; width: 0.7em; height: 0.7em; margin-right: 0.45em; border-radius: 2px; }
.key-0 { background: #0072b2; }
.key-1 { background: #a9b1bb; }
.decision table { width: 100%; }
.decision td { padding-block: 0.2rem; vertical-align: middle; }
.decision td:first-child { white-space: normal; overflow-wrap: anywhere; }
.decision thead td { border-color: var(--soft); }
.decision tbody th { padding-top: 0.7rem; border-color: var(--faint); overflow-wrap: anywhere; break-after: avoid; }
.bars { width: 45%; }
.bars i { display: block; height: 6px; margin-block: 2px; }
.bars i:only-child { height: 10px; }
dl { display: grid; grid-template-columns: 7.5rem minmax(0, 1fr); gap: 0.6rem 1rem; margin-bottom: 0; }
dt { font-weight: 600; }
dd { margin: 0; }
small { display: block; color: var(--soft); font-size: 0.85rem; }
.cautions { padding: 0.6rem 1rem 0.6rem 2rem; border-left: 4px solid #d55e00; background: var(--tint); }
.figures { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); column-gap: 2rem; }
figure { margin: 1.2rem 0; break-inside: avoid; }
svg.marks { display: block; width: 100%; max-width: 30rem; height: auto; }
.wide svg.marks { max-width: none; }
.narrow { display: none; }
.calendar > svg { display: block; width: calc(100% - 48px); margin-left: 40px; overflow: visible; font-size: 11px; }
.strip { margin: 0.9rem 0; break-inside: avoid; font-size: 0.875rem; }
.strip p { display: flex; flex-wrap: wrap; justify-content: space-between; column-gap: 1rem; margin: 0 0 0.2rem; overflow-wrap: anywhere; }
.strip svg { display: block; width: 100%; height: 5rem; overflow: visible; border-bottom: 1px solid var(--soft); }
.strip path { vector-effect: non-scaling-stroke; stroke-linejoin: round; }
.ticks { position: relative; height: 1.2rem; overflow: hidden; color: var(--soft); font-size: 0.75rem; white-space: nowrap; }
.ticks span { position: absolute; padding-left: 2px; }
.legend { margin-left: 0.6rem; white-space: nowrap; }
[data-name="limits"] td:first-child { min-width: 5rem; white-space: normal; overflow-wrap: anywhere; }
figcaption { margin: 0.4rem 0; color: var(--soft); font-size: 0.875rem; }
a { color: var(--link); }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: 0.875rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.3rem 0.7rem; border-bottom: 1px solid var(--faint); text-align: left; }
th { border-color: var(--soft); vertical-align: bottom; }
th:first-child, td:first-child { padding-left: 0; }
td { vertical-align: top; }
td:first-child, td.number { white-space: nowrap; }
.number { text-align: right; }
[data-name="pipeline"] td:nth-child(4) { min-width: 14rem; }
[data-name="pipeline"] td:nth-child(3) { min-width: 9rem; }
[data-name="inputs"] td:last-child { font-family: ui-monospace, monospace; word-break: break-all; }
@media screen and (max-width: 44rem) {
  .figures, dl { display: block; }
  .wide { display: none; }
  .narrow { display: block; }
  .tiles { grid-template-columns: none; }
  .bars { width: 22%; }
  table { font-size: 0.8rem; }
  .decision td:first-child { min-width: 6.5rem; }
  [data-name="scenarios"] td:has(.key) { white-space: nowrap; }
  .calendar > svg { font-size: 9.5px; }
  .ticks span:nth-child(even) { display: none; }
  [data-name="limits"] td.number { white-space: normal; }
  dt { margin-top: 0.7rem; }
  th, td { padding-inline: 0.4rem; }
  td:first-child { white-space: normal; }
}
@media print {
  body { font-size: 10pt; }
  main { padding: 0; }
  table, figcaption, small, .tile span { font-size: 8pt; }
  .download, details:not([open]) { display: none; }
  .answer { border: 1px solid var(--faint); break-inside: avoid; }
  .tile strong { font-size: 14pt; }
  h2 { margin-top: 1.4rem; }
  h2 + p { break-after: avoid; }
  tr, dl, .decision tbody { break-inside: avoid; }
  th, td { padding: 0.15rem 0.4rem; }
  td:first-child { white-space: normal; }
  .scroll { overflow: visible; }
  .scroll td:nth-child(n) { min-width: 3rem; white-space: normal; overflow-wrap: anywhere; }
  .table { break-inside: auto; }
  .table figcaption { break-after: avoid; }
}
`;
