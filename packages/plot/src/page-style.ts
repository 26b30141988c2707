export const PAGE_STYLE = `
:root { color-scheme: light; --faint: #5b6470; --rule: #d5d9de; --sans: Helvetica, Arial, sans-serif; }
body { margin: 0; background: #fff; color: #1c2127; font: 16px/1.55 Charter, Georgia, serif; }
main { max-width: 1000px; margin: 0 auto; padding: 2.5rem 1rem 4rem; overflow-wrap: break-word; }
header { border-bottom: 2px solid; margin-bottom: 1.5rem; padding-bottom: 0.75rem; }
header p { margin: 0.3rem 0 0; color: var(--faint); }
h1, h2, h3 { font-family: var(--sans); line-height: 1.25; break-after: avoid; }
h1 { margin: 0; font-size: 1.8rem; }
h2 { margin: 2.4rem 0 0.8rem; padding-bottom: 0.3rem; border-bottom: 1px solid var(--rule); font-size: 1.25rem; }
h3 { margin: 1.6rem 0 0.5rem; font-size: 1.02rem; }
p, ul { max-width: 58rem; }
a { color: #0b5fa5; }
sup { line-height: 0; }
pre { overflow-x: auto; padding: 0.8rem 1rem; background: #f5f6f8; font: 13px/1.5 Menlo, Consolas, monospace; }
aside { margin: 1rem 0; padding: 0.5rem 0.9rem; border-left: 3px solid #b86e00; background: #fdf6e8; }
.table { overflow-x: auto; margin: 0.5rem 0 1.4rem; }
table { border-collapse: collapse; border-block: 1.5px solid; font: 14px/1.4 var(--sans); }
th, td { padding: 0.35rem 0.8rem; text-align: left; vertical-align: baseline; }
th { border-bottom: 1px solid; }
tr + tr td { border-top: 1px solid #eceef1; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
td.number { white-space: nowrap; }
td strong { font-size: 1.12em; font-variant-numeric: tabular-nums; white-space: nowrap; }
.good, .warning, .bad { font-weight: 600; }
.good { color: #0a6b45; }
.warning { color: #945800; }
.bad { color: #b3261e; }
.figures { display: grid; grid-template-columns: repeat(var(--columns), minmax(0, 1fr)); gap: 1.8rem 2rem; margin: 1.4rem 0; }
figure { margin: 0; break-inside: avoid; }
figure > svg { display: block; max-width: 100%; height: auto; }
.single figure > svg { margin: 0 auto; }
.single figcaption { text-align: center; }
figcaption, .caption, .download { font: 13px/1.45 var(--sans); color: var(--faint); }
figcaption { margin-top: 0.4rem; }
figcaption b { color: #1c2127; }
.caption { margin-bottom: 0; }
@media screen and (max-width: 720px) { .figures { grid-template-columns: minmax(0, 1fr); } }
@media print { main { padding: 0; } a[download] { display: none; } }
`;
