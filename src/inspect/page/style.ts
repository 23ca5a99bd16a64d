export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f7f3ee; --card: #fffdfb; --band: #f3ece3; --rule: #e2d8cb; --ink: #2a211a; --dim: #6d6055;
  --accent: #9a4412; --marked: #ffedbd; --on-badge: #fff;
  --interpreted: #1f62a8; --l1: #1b7048; --l2: #7a3fb0; --native: #a8322d; --entry: #6d6055; --adapter: #835f00;
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #171311; --card: #201b18; --band: #2b2420; --rule: #3b322c; --ink: #efe6dc; --dim: #ab9d90;
    --accent: #f0a56b; --marked: #463714; --on-badge: #171311;
    --interpreted: #83b9f2; --l1: #74cf9f; --l2: #c9a2f2; --native: #f2938c; --entry: #ab9d90; --adapter: #e0c060;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; background: var(--page); color: var(--ink); font: 14px/1.45 system-ui, sans-serif; }
header { display: flex; flex-wrap: wrap; gap: 0 24px; align-items: end; justify-content: space-between;
  padding: 14px 24px 0; background: var(--card); border-bottom: 1px solid var(--rule); }
header p { margin: 0; color: var(--accent); font-size: 12px; font-weight: 600; }
h1 { margin: 0 0 12px; font-size: 18px; font-weight: 600; overflow-wrap: anywhere; }
h2, h3, h4 { margin: 18px 0 8px; font-size: 14px; font-weight: 600; overflow-wrap: anywhere; }
main { padding: 0 24px 24px; }
button { font: inherit; color: inherit; cursor: pointer; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
[role=tab] { padding: 10px 14px; border: 0; border-bottom: 3px solid transparent; background: none; color: var(--dim); }
[role=tab][aria-selected=true] { border-color: var(--accent); color: var(--ink); }

.dim, i { color: var(--dim); font-weight: 400; }
.yes { color: var(--l1); }
.no { color: var(--accent); }
.card { overflow: auto; background: var(--card); border: 1px solid var(--rule); border-radius: 8px; font: 12px/1.55 var(--mono); }
.card > p, summary { margin: 0; padding: 4px 12px; }
summary { cursor: pointer; outline-offset: -2px; }
pre { margin: 0; padding: 8px 12px; font: inherit; }
details pre { background: var(--band); }
.columns, .player { display: grid; gap: 0 16px; grid-template-columns: repeat(2, minmax(0, 1fr)); }
.wide-first { grid-template-columns: minmax(0, 2fr) minmax(0, 1fr); }

table { width: 100%; border-collapse: collapse; }
th, td { padding: 1px 8px; text-align: left; vertical-align: top; }
thead th, caption { position: sticky; top: 0; padding: 5px 8px; background: var(--card); color: var(--dim); text-align: left;
  font: 600 12px system-ui, sans-serif; white-space: nowrap; box-shadow: 0 1px var(--rule); }
caption { white-space: normal; overflow-wrap: anywhere; }
.number { width: 1%; text-align: right; }
.kept { white-space: pre; }
.machine { color: var(--interpreted); }
.state { min-width: 24em; color: var(--dim); white-space: pre-wrap; }
.source { min-width: 16em; }
.starts, .line { border-top: 1px solid var(--rule); }
.line { background: var(--band); }

.interpreted { --kind: var(--interpreted); } .l1 { --kind: var(--l1); } .l2 { --kind: var(--l2); }
.native { --kind: var(--native); } .entry { --kind: var(--entry); } .adapter { --kind: var(--adapter); }
.badge { padding: 1px 7px; border-radius: 9px; background: var(--kind); color: var(--on-badge); font: 600 11px system-ui, sans-serif; }
.frame th { padding: 5px 8px; background: var(--band); box-shadow: inset 3px 0 var(--kind); }
.frame code { display: block; margin-top: 2px; font: inherit; font-weight: 400; overflow-wrap: anywhere; }
.stack td { white-space: nowrap; }
.stack .value { width: 100%; min-width: 14em; white-space: normal; overflow-wrap: anywhere; }
.local .role { color: var(--interpreted); }
.operand .role { color: var(--l1); }
.monitor .role { color: var(--native); }
.other, .fixed .value { color: var(--dim); }

.controls { display: flex; flex-wrap: wrap; gap: 8px; align-items: center; margin-top: 16px; }
.controls button { padding: 5px 14px; background: var(--card); border: 1px solid var(--rule); border-radius: 6px; }
.controls button:hover { border-color: var(--accent); }
.controls input { flex: 1 1 12em; accent-color: var(--accent); }
output { flex: 0 1 30em; overflow: hidden; font: 12px var(--mono); text-overflow: ellipsis; white-space: nowrap; }
.player { grid-template-columns: minmax(0, 5fr) minmax(0, 6fr) minmax(0, 13fr); }
.player .card { height: calc(100vh - 190px); min-height: 18em; }
ol { margin: 0; padding: 4px 0; list-style: none; }
li { padding: 1px 10px; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; cursor: pointer; }
li b { font-weight: 400; }
li.message { padding-left: 22px; white-space: normal; color: var(--accent); }
li.message b { font-weight: 700; }
.changed td, [aria-current] { background: var(--marked); }
.changed td:first-child, [aria-current] { box-shadow: inset 3px 0 var(--accent); }

@media (max-width: 1000px) {
  .columns, .player { grid-template-columns: minmax(0, 1fr); }
  .player .card { height: 40vh; }
}
`;
