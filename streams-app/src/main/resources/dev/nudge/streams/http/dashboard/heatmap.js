import { colour } from './dom.js';
import { along, number } from './format.js';

const MARGIN = { left: 60, right: 12, top: 8, bottom: 66 };
/** Points of viridis, which reads the same with colour blindness and in both themes. */
const RAMP = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];

function shade(share) {
  const at = Math.min(0.999, Math.max(0, share)) * (RAMP.length - 1);
  const [from, to] = [RAMP[Math.floor(at)], RAMP[Math.floor(at) + 1]];
  return `rgb(${from.map((part, i) => Math.round(part + (to[i] - part) * (at % 1))).join()})`;
}

const plotArea = (canvas) => ({
  width: canvas.clientWidth - MARGIN.left - MARGIN.right,
  height: canvas.clientHeight - MARGIN.top - MARGIN.bottom,
});

/** The place of a pointer, from 0 to 1 across and up. */
export function placeOf(canvas, event) {
  const { width, height } = plotArea(canvas);
  return [(event.offsetX - MARGIN.left) / width, 1 - (event.offsetY - MARGIN.top) / height];
}

/** `columns` run left to right and each runs upward; null is a square with no data. */
export function drawHeatMap(canvas, { columns, x, y, ends, marked }) {
  const { width, height } = plotArea(canvas);
  const scale = devicePixelRatio;
  Object.assign(canvas, { width: canvas.clientWidth * scale, height: canvas.clientHeight * scale });
  const pen = canvas.getContext('2d');
  pen.scale(scale, scale);
  pen.translate(MARGIN.left, MARGIN.top);

  const known = columns.flat().filter((value) => value !== null);
  const [low, high] = [Math.min(...known), Math.max(...known)];
  const [across, up] = [width / columns.length, height / columns[0].length];
  columns.forEach((rows, i) => rows.forEach((value, j) => {
    pen.fillStyle = value === null ? colour('line') : shade(high > low ? (value - low) / (high - low) : 0.5);
    pen.fillRect(i * across, height - (j + 1) * up, across + 0.7, up + 0.7);
  }));
  if (marked) {
    pen.strokeStyle = '#f0f';
    pen.strokeRect(marked[0] * across, height - (marked[1] + 1) * up, across, up);
  }

  const legend = height + 50;
  for (let i = 0; i < width / 2; i++) {
    pen.fillStyle = shade((2 * i) / width);
    pen.fillRect(width / 4 + i, legend - 4, 1.5, 8);
  }
  Object.assign(pen, { fillStyle: colour('muted'), font: '11px system-ui', textBaseline: 'middle' });
  const label = (text, align, left, top) => Object.assign(pen, { textAlign: align }).fillText(text, left, top);
  const [lowText, highText] = ends ?? (known.length ? [number(low), number(high)] : ['', '']);
  label(lowText, 'right', width / 4 - 6, legend);
  label(highText, 'left', (3 * width) / 4 + 6, legend);
  for (const share of [0, 0.5, 1]) {
    label(number(along(y, share)), 'right', -6, height * (1 - share));
    if (x) label(number(along(x, share)), ['left', 'center', 'right'][2 * share], width * share, height + 12);
  }
  if (x) label(x.name, 'center', width / 2, height + 27);
  pen.rotate(-Math.PI / 2);
  label(y.name, 'center', -height / 2, -52);
}
