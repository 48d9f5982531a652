// node bench/chart.mjs: draws docs/images/start-up.svg from the results that `npm run bench` saved last.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { amount } from './harness/report.mjs';

const PANELS = {
  service: 'A service of 150 files on Fastify: from spawn to first answer',
  start: '1,000 singletons in ES modules: the whole process',
};
const [WIDTH, LABEL_WIDTH, BAR_WIDTH, ROW, MARGIN] = [760, 200, 470, 24, 16];

function readMedians(workload) {
  const file = new URL(`dist/results/${workload}.json`, import.meta.url);
  if (existsSync(file)) return Object.entries(JSON.parse(readFileSync(file, 'utf8')).medians);
  console.error(`There are no results yet. Run: npm run bench -- ${Object.keys(PANELS).join(' ')}`);
  process.exit(1);
}

/** A title and one bar for each subject, fastest first. Each row is a function of its distance from the top. */
function rowsOf(workload, title) {
  const medians = readMedians(workload).sort(([, a], [, b]) => a.wall - b.wall);
  const longest = medians.at(-1)[1].wall;
  const bars = medians.map(([name, { wall }]) => (y) => {
    const width = Math.round((BAR_WIDTH * wall) / longest);
    const [fill, weight] = name.startsWith('Vernal') ? ['#2e8540', 'bold'] : ['#aab2bb', 'normal'];
    return `<text x="${LABEL_WIDTH - 8}" y="${y + 14}" text-anchor="end" font-weight="${weight}">${name}</text>
<rect x="${LABEL_WIDTH}" y="${y}" width="${width}" height="${ROW - 6}" fill="${fill}"/>
<text x="${LABEL_WIDTH + width + 8}" y="${y + 14}">${amount(wall, 'ms')}</text>`;
  });
  return [(y) => `<text x="${MARGIN}" y="${y + 12}" font-size="15" font-weight="bold">${title}</text>`, ...bars];
}

const gap = () => '';
const rows = Object.entries(PANELS).flatMap((panel) => [gap, ...rowsOf(...panel)]);
const height = ROW * rows.length + MARGIN;
const target = new URL('../docs/images/start-up.svg', import.meta.url);
writeFileSync(
  target,
  `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="sans-serif" font-size="13" fill="#1f2328">
<title>Start-up times. A shorter bar is faster.</title>
<rect width="100%" height="100%" fill="#fff"/>${rows.map((draw, index) => draw(ROW * index)).join('\n')}
</svg>
`,
);
console.log(`Wrote ${target.pathname}`);
