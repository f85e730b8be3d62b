// A cut through what one campaign has learned. Axes are numbered as the server does: features first, then arms.
import { get } from './api.js';
import { lineChart } from './charts.js';
import { $, element, fillTable, setText } from './dom.js';
import { along, count, number, shareOf } from './format.js';
import { drawHeatMap, placeOf } from './heatmap.js';

let view = null;

const named = (ranges) => Object.entries(ranges).map(([name, range]) => ({ name, ...range }));
const middle = (axis, index, total) => along(axis, (index + 0.5) / total);

export async function showLearned({ campaign, settings }) {
  const shape = JSON.stringify([campaign, settings.features, settings.segments, settings.arms]);
  if (view?.shape !== shape) {
    const features = named(settings.features).length;
    const axes = [...named(settings.features), ...named(settings.arms)];
    view?.best?.remove();
    // Items have no axis, so every feature is held still and they are shown as a list.
    const across = features ? 0 : axes.length > 1 ? 1 : -1;
    view = { shape, campaign, settings, axes, features, y: features, x: axes.length === features ? -1 : across, held: {} };
    showControls();
  }
  await load();
}

function showControls() {
  const { axes, features, settings } = view;
  const control = (label, input, change) => {
    input.onchange = () => {
      change(input.value);
      load().catch((failure) => setText({ reading: failure.message }));
    };
    return element('label', {}, `${label} `, input);
  };
  const select = (id, options, value) => Object.assign(element('select', { id }, ...options.map(([key, text]) => element('option', { value: key }, text))), { value });
  const chooseAxis = (label, which, allowed) => control(label, select(`axis-${which}`, axes.map(({ name }, i) => [i, name]).filter(([i]) => allowed(i)), view[which]), (value) => {
    view[which] = Number(value);
    if (view.x === view.y) view.x = axes.findIndex((_, i) => i !== view.y);
    showControls();
    $(`axis-${which}`).focus();
  });
  const hold = (key) => (value) => (value === '' ? delete view.held[key] : (view.held[key] = value));
  $('cut').replaceChildren(
    ...Object.entries(settings.segments).map(([name, values], i) =>
      control(name, select(`segment-${i}`, values.map((value) => [value, value]), view.held[`segment${i}`] ?? values[0]), hold(`segment${i}`))),
    ...(axes.length > 2 && view.x >= 0 ? [chooseAxis('across', 'x', (i) => i !== view.y)] : []),
    ...(axes.length - features > 1 ? [chooseAxis('up', 'y', (i) => i >= features)] : []),
    ...axes.flatMap((axis, i) => (i === view.x || i === view.y ? [] : [
      control(`${axis.name} at`, element('input', { type: 'number', step: 'any', min: axis.min, max: axis.max, value: view.held[`at${i}`] ?? Number(along(axis, 0.5).toPrecision(6)) }), hold(`at${i}`)),
      ...(axis.optional ? [control('or', select(`missing-${i}`, [['', 'given'], ['true', 'missing']], view.held[`missing${i}`] ?? ''), hold(`missing${i}`))] : []),
    ])),
  );
  view.best?.remove();
  Object.assign(view, { best: null, marked: null, columns: null });
}

async function load() {
  const question = () => `internal/campaigns/${view.campaign}/slice?${new URLSearchParams({ x: view.x, y: view.y, ...view.held })}`;
  const asked = question();
  const { columns, items, best } = await get(asked);
  if (asked !== question()) return;
  view.columns = columns;
  $('items').hidden = !items;
  if (items) listItems(items, best);
  else draw();
}

function listItems(items, best) {
  $('maps').hidden = true;
  $('nothing-learned').hidden = true;
  setText({ reading: '' });
  const rank = ({ item, rewards, estimate }) => (item === best && rewards ? Infinity : rewards ? estimate : -Number.MAX_VALUE);
  fillTable($('items'), ['Item', 'Estimated reward', 'Decisions', 'Rewards'], items.filter((each) => each.decisions + each.rewards).sort((a, b) => rank(b) - rank(a))
    .map(({ item, estimate, decisions, rewards }) => [
      item === best && rewards ? element('strong', {}, `${item} (the best)`) : item,
      rewards ? number(estimate) : 'not rated',
      count(decisions),
      count(rewards),
    ]), 'No decision has been made here yet.');
}

function draw() {
  const { axes, features, columns, marked } = view;
  const [x, y] = [axes[view.x], axes[view.y]];
  const anything = columns.some((column) => column.rows.some(Boolean));
  $('nothing-learned').hidden = anything;
  $('maps').hidden = !anything;
  setText({ reading: anything ? reading() : '' });
  if (!anything) return;

  // An estimate with no rating behind it is only a starting guess, so it is not drawn as something learned.
  const isRated = ({ best, rows }) => {
    const row = Math.floor(rows.length * shareOf(y, best[view.y - features]));
    return rows[Math.max(0, Math.min(rows.length - 1, row))]?.[2] > 0;
  };
  if (view.x >= 0 && view.x < features) {
    setText({ 'best-title': `Best ${y.name} by ${x.name}` });
    if (!view.best) $('best').replaceChildren();
    view.best ??= lineChart($('best'), { height: 208, format: number, range: [y.min, y.max], x, stepped: true });
    view.best.draw([columns.map((_, i) => middle(x, i, columns.length)), columns.map((column) => (isRated(column) ? column.best[view.y - features] : null))]);
  } else {
    const [{ best, item, estimate }] = columns;
    setText({ 'best-title': isRated(columns[0]) ? 'The best arm' : 'A guess at the best arm, with no rating yet' });
    $('best').replaceChildren(
      ...(item ? [element('p', { className: 'figure' }, item)] : []),
      ...best.map((value, i) => element('p', { className: 'figure' }, number(value), ' ', element('small', {}, axes[features + i].name))),
      element('p', { className: 'muted' }, `Its estimate is ${number(estimate)}.`),
    );
  }
  const squares = (value) => columns.map((column) => column.rows.map((row) => row && value(row)));
  drawHeatMap($('estimates'), { x, y, marked, columns: squares(([estimate, , rewards]) => (rewards ? estimate : null)) });
  // Regions differ in size, so the colour is decisions for their size, on a logarithmic scale.
  drawHeatMap($('counts'), { x, y, marked, ends: ['sparse', 'dense'], columns: squares(([, decisions, , volume]) => Math.log((decisions + 1) / volume)) });
  for (const id of ['estimates', 'counts']) $(id).ariaLabel = `Heat map of ${id} over ${y.name}${x ? ` and ${x.name}` : ''}. Arrow keys read it.`;
}

function reading() {
  if (!view.marked) return 'Point at a map, or focus it and use the arrow keys, to read its figures. Grey has no ratings.';
  const { axes, columns, marked: [i, j] } = view;
  const { rows, item } = columns[i];
  const across = view.x < 0 ? '' : `${axes[view.x].name} ${number(middle(axes[view.x], i, columns.length))}, `;
  const figures = rows[j] ? `estimate ${number(rows[j][0])}, from ${count(rows[j][1])} decisions and ${count(rows[j][2])} rewards in its region` : 'not tried';
  return `${across}${axes[view.y].name} ${number(middle(axes[view.y], j, rows.length))}: ${figures}.${item ? ` The best item is ${item}.` : ''}`;
}

function mark(i, j) {
  const clamp = (index, total) => Math.max(0, Math.min(total - 1, Math.floor(index)));
  view.marked = [clamp(i, view.columns.length), clamp(j, view.columns[0].rows.length)];
  draw();
}

for (const canvas of [$('estimates'), $('counts')]) {
  canvas.onpointermove = canvas.onpointerdown = (event) => {
    const [across, up] = placeOf(canvas, event);
    if (view.columns) mark(across * view.columns.length, up * view.columns[0].rows.length);
  };
  canvas.onkeydown = (event) => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    if (step && view.columns) {
      event.preventDefault();
      mark((view.marked?.[0] ?? 0) + step[0], (view.marked?.[1] ?? 0) + step[1]);
    }
  };
}
addEventListener('resize', () => view?.columns && draw());
