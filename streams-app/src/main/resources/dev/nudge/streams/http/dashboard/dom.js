// Text only ever reaches the page as text nodes, so nothing that a client sent can become markup.

export const $ = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function setText(values) {
  for (const [id, text] of Object.entries(values)) {
    if ($(id).textContent !== text) $(id).textContent = text;
  }
}

export const terms = (pairs) => pairs.flatMap(([term, value]) => [element('dt', {}, term), element('dd', {}, value)]);

export function fillTable(table, headings, rows, whenEmpty) {
  const row = (tag, cells) => element('tr', {}, ...cells.map((cell) => element(tag, {}, cell)));
  table.replaceChildren(...(rows.length
    ? [row('th', headings), ...rows.map((cells) => row('td', cells))]
    : [element('tr', {}, element('td', { className: 'empty' }, whenEmpty))]));
}

export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
