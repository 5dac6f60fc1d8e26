#include "explain/write/page_parts.hpp"

namespace maybelog::explain {

const char* const page_style = R"css(
:root {
  --page: #f5f7fa; --card: #fff; --ink: #1b2430; --faint: #5d6978; --line: #d5dce6; --edge: #b3bdcb;
  --accent: #1f5fc9; --derived: #eaf1fd; --fact: #e3f5e9; --good: #23864a; --negation: #fdebe6; --bad: #c4452a;
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
  color-scheme: light dark;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #12161c; --card: #1b212a; --ink: #e4e9f0; --faint: #97a3b3; --line: #313b49; --edge: #4d5a6c;
    --accent: #6ea4ff; --derived: #202f49; --fact: #1c3527; --good: #5cc786; --negation: #41261f; --bad: #f08a70;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { display: flex; margin: 0; background: var(--page); color: var(--ink); font: 14px/1.45 system-ui, sans-serif; }
main { flex: 1; min-width: 0; max-width: 1500px; margin: 0 auto; padding: 20px 24px; }
code, h1 { font-family: var(--mono); font-variant-ligatures: none; overflow-wrap: anywhere; }
code { font-size: 13px; }
button { font: inherit; color: var(--accent); background: none; border: 0; padding: 0; cursor: pointer; }
.faint { color: var(--faint); font-size: 12px; }
#stopped { padding: 8px 14px; border-radius: 8px; background: var(--negation); }

nav {
  position: sticky; top: 0; flex: 0 0 280px; min-width: 0; height: 100vh; overflow-y: auto; padding: 20px 12px;
  background: var(--card); border-right: 1px solid var(--line);
}
nav input {
  width: 100%; margin-bottom: 8px; padding: 6px 10px; font: inherit; color: inherit; background: var(--page);
  border: 1px solid var(--line); border-radius: 6px;
}
nav .entry {
  display: grid; grid-template-columns: minmax(0, 1fr) auto; gap: 2px 8px; align-items: baseline; width: 100%;
  padding: 6px 8px; border-radius: 6px; color: inherit; text-align: left;
}
nav .entry:hover, nav .entry[aria-current] { background: var(--derived); }
nav .entry code { font-size: 12px; }
nav .bar { grid-column: 1 / 3; height: 3px; }

header { display: flex; gap: 4px 24px; align-items: baseline; justify-content: space-between; flex-wrap: wrap; }
h1 { margin: 0; font-size: 22px; font-weight: 600; }
.probability { font-size: 26px; font-weight: 600; color: var(--accent); }
.bar { display: flex; height: 8px; border-radius: 4px; background: var(--line); overflow: hidden; }
.bar span { background: var(--accent); }
.bar .rest { opacity: .35; }
#answer > .bar { margin: 8px 0 4px; }

section { margin-top: 16px; padding: 12px 16px; background: var(--card); border: 1px solid var(--line); border-radius: 10px; }
h2 { display: flex; gap: 4px 12px; flex-wrap: wrap; align-items: baseline; margin: 0 0 8px; font-size: 15px; }
h2 .faint, h2 button, h2 select { font-weight: 400; font-size: 12px; }
.columns { display: flex; gap: 0 16px; flex-wrap: wrap; align-items: flex-start; }
.columns section { flex: 2 1 340px; min-width: 0; }
.columns section:first-child { flex: 3 1 480px; }

.drawing { max-height: 70vh; overflow: auto; }
.drawing svg { display: block; margin: auto; font: 12px var(--mono); }
.drawing text { fill: var(--ink); white-space: pre; }
.drawing text.note { fill: var(--faint); font-size: 10px; }
.drawing rect { fill: var(--derived); stroke: var(--edge); }
.drawing .fact rect { fill: var(--fact); }
.drawing .negation rect { fill: var(--negation); }
.drawing .opens { cursor: pointer; }
.drawing .cut rect { stroke-dasharray: 4 3; }
.drawing path { fill: none; stroke: var(--edge); }
.drawing circle { fill: var(--edge); }
.drawing .lit path, .drawing .lit rect { stroke: var(--accent); stroke-width: 1.8; }
.drawing .lit circle { fill: var(--accent); }

summary { cursor: pointer; }
.proof { border-top: 1px solid var(--line); padding: 6px 0; overflow-x: auto; }
.proof > summary > * { margin-right: 10px; }
.proof.lit > summary b { color: var(--accent); }
.proof > summary button { font-size: 12px; }
.step { margin-left: 5px; padding: 3px 0 0 13px; border-left: 1px solid var(--line); min-width: 260px; }
div.step { padding-left: 28px; }
.step code.atom { padding: 1px 6px; border-radius: 4px; background: var(--derived); }
.step code.fact { background: var(--fact); }
.step code.negation { background: var(--negation); }
.step .coin { margin-left: 8px; font-weight: 600; }
.step .faint { margin-left: 8px; }
.step > code.faint { display: block; margin: 2px 0 0 20px; font-size: 11px; }

.influence { display: grid; grid-template-columns: minmax(0, 1fr) auto; gap: 2px 10px; align-items: baseline; padding: 4px 0; }
.influence .faint { margin-left: 8px; }
.influence .bar { grid-column: 1 / 3; height: 6px; background: none; }
.influence .bar span { border-radius: 3px; background: var(--good); }
.influence.lowers .bar span { background: var(--bad); }
.influence b { font-variant-numeric: tabular-nums; }

.failure { border-top: 1px solid var(--line); padding: 8px 0; }
.failure > * { margin: 4px 0; }
.failure .held, .failure .failed { margin-right: 6px; padding: 1px 6px; border-radius: 4px; background: var(--fact); }
.failure .failed { background: var(--negation); color: var(--bad); }

@media (max-width: 760px) {
  body { display: block; }
  nav { position: static; height: auto; max-height: 35vh; }
}
)css";

}  // namespace maybelog::explain
