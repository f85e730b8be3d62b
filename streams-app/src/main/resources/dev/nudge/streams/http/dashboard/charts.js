import uPlot from './uplot.js';
import { $, colour, element } from './dom.js';
import { number, percent, sum } from './format.js';

const MAX_POINTS = 90;
const LOGARITHMIC = 3;

/** A line that follows its box's width and the colour scheme. A `banded` one takes its low and high ends as two more series. */
export function lineChart(box, { height, format, range, x, stepped, banded }) {
  const axis = { stroke: () => colour('muted'), grid: { stroke: () => colour('line'), width: 1 }, ticks: { show: false }, font: '11px system-ui' };
  const chart = new uPlot({
    width: box.clientWidth,
    height,
    padding: [8, 28, 0, 0],
    cursor: { y: false, drag: { x: false } },
    scales: { x: x ? { time: false, range: [x.min, x.max], distr: x.scale === 'log' ? LOGARITHMIC : 1 } : {}, y: range ? { range } : {} },
    bands: banded ? [{ series: [3, 2], fill: () => `${colour('accent-soft')}66` }] : [],
    axes: [
      { ...axis, size: 24, space: 80, values: x ? (_, ticks) => ticks.map((tick) => (tick === null ? '' : number(tick))) : timeTicks },
      { ...axis, size: (_, labels) => 16 + 7 * Math.max(4, ...(labels ?? []).map((label) => label.length)), values: (_, ticks) => ticks.map(format) },
    ],
    series: [
      { label: x?.name ?? 'at', value: (_, at) => (x || at == null ? number(at) : new Date(at * 1000).toLocaleString(undefined, { dateStyle: 'short', timeStyle: 'medium' })) },
      { label: 'value', stroke: () => colour('accent'), width: 2, value: (_, value) => format(value), points: { size: 4, fill: () => colour('accent') }, paths: stepped ? uPlot.paths.stepped({ align: 1 }) : undefined },
      ...(banded ? ['low', 'high'] : []).map((label) => ({ label, stroke: () => colour('accent-soft'), value: (_, value) => format(value), points: { show: false } })),
    ],
  }, [[], []], box);
  const sizes = new ResizeObserver(() => box.clientWidth && chart.setSize({ width: box.clientWidth, height }));
  sizes.observe(box);
  return {
    draw: (data) => chart.setData(data),
    remove() {
      sizes.disconnect();
      chart.destroy();
    },
  };
}

function timeTicks(_, ticks, __, ___, step) {
  const parts = step >= 86400 ? { month: 'short', day: 'numeric' } : { hour: '2-digit', minute: '2-digit', second: step < 60 ? '2-digit' : undefined, hourCycle: 'h23' };
  return ticks.map((tick) => new Date(tick * 1000).toLocaleString(undefined, parts));
}

const ratio = (part, whole) => (buckets) => (sum(buckets, whole) ? sum(buckets, part) / sum(buckets, whole) : null);
const decisions = (bucket) => bucket.decisions;
const CHARTS = [
  { title: () => 'Mean reward', format: number, of: ratio((b) => b.meanReward * b.rewarded, (b) => b.rewarded) },
  // Offers, because they are made with their decision. Payments come later, when there may be no decisions to divide by.
  { title: (unit) => `Offered for each decision${unit ? `, ${unit}` : ''}`, format: number, range: (_, __, max) => [0, 1.1 * max || 1], of: ratio((b) => b.newOffersMicros / 1e6, decisions) },
  { title: () => 'Decisions that are paid', format: percent, range: [0, 1], of: ratio((b) => b.paid, decisions) },
  { title: () => 'Held back by a limit', format: percent, range: [0, 1], of: ratio((b) => b.limited, decisions) },
];

export function showCharts(campaign, { buckets }) {
  $('no-history').hidden = buckets.length > 0;
  $('charts').hidden = buckets.length === 0;
  const size = Math.ceil(buckets.length / MAX_POINTS);
  const groups = Array.from({ length: Math.ceil(buckets.length / size) || 0 }, (_, i) => buckets.slice(i * size, (i + 1) * size));
  for (const chart of CHARTS) {
    if (!chart.line) {
      chart.caption = element('figcaption', {});
      const box = element('div', {});
      $('charts').append(element('figure', {}, chart.caption, box));
      chart.line = lineChart(box, { ...chart, height: 160 });
    }
    chart.caption.textContent = chart.title(campaign.settings.compensation.currency);
    chart.line.draw([groups.map((group) => group[0].start / 1000), groups.map(chart.of)]);
  }
}
