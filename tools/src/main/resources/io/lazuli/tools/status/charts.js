// Elements, units, bars and charts. Text only ever becomes text nodes, so no name can be markup.

/** @typedef {Node | string | number} Child */

/** @type {(tag: string, classes: string, ...children: Child[]) => HTMLElement} */
export function element(tag, classes, ...children) {
  const node = document.createElement(tag);
  node.className = classes;
  node.append(...children);
  return node;
}

/** @type {(tag: string, attributes: object, ...children: Child[]) => SVGElement} */
function shape(tag, attributes, ...children) {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  node.append(...children);
  return node;
}

/** @type {(value: number, base: number, units: string[]) => string} */
function scaled(value, base, units) {
  const unit = Math.max(0, Math.min(units.length - 1, Math.floor(Math.log(value) / Math.log(base) + 1e-9)));
  const number = value / base ** unit;
  return `${Number(number.toFixed(number < 10 ? 1 : 0))}${units[unit]}`;
}

/** @typedef {(value: number) => string} Unit */
/** @type {Unit} */
export const bytes = (value) => scaled(value, 1024, [' B', ' KiB', ' MiB', ' GiB', ' TiB', ' PiB', ' EiB']);
/** @type {Unit} */
export const count = (value) => scaled(value, 1000, ['', 'k', 'M', 'G']);
/** @type {Unit} */
export const seconds = (value) => scaled(value * 1e6, 1000, [' µs', ' ms', ' s']);
/** @type {Unit} */
export const percent = (share) => `${(100 * share).toFixed(share < 0.1 ? 1 : 0)}%`;

/** @type {(parts: {tone: string, share: number}[]) => HTMLElement} */
export function bar(parts) {
  return element('div', 'bar', ...parts.map(({ tone, share }) => {
    const part = element('span', tone);
    part.style.width = `${100 * share}%`;
    return part;
  }));
}

/** @type {(entries: {tone: string, label: string}[]) => HTMLElement} */
export function legend(entries) {
  return element('div', 'legend', ...entries.map(({ tone, label }) => element('span', tone, label)));
}

/** @type {(headings: string[], rows: Child[][]) => HTMLElement} */
export function table(headings, rows) {
  const row = (tag, cells) => element('tr', '', ...cells.map((cell) => element(tag, '', cell)));
  return element('table', '', row('th', headings), ...rows.map((cells) => row('td', cells)));
}

const PLOT = { left: 66, right: 374, top: 8, bottom: 108 };
const MIN_SPAN_MS = 30_000;

/** @typedef {(values: number[]) => {shareOf: (value: number) => number, valueAt: (share: number) => number}} Scale */

/**
 * From zero to the next value whose half, too, is round in a unit whose prefixes go by this base.
 * @type {(base: number) => Scale}
 */
export const linear = (base) => (values) => {
  const peak = Math.max(2, ...values);
  const unit = base ** Math.floor(Math.log(peak) / Math.log(base));
  const top = unit * ([1, 2, 4, 6, 10, 20, 40, 60, 100, 200, 400, 600].find((step) => step * unit >= peak) ?? base);
  return { shareOf: (value) => value / top, valueAt: (share) => share * top };
};

/**
 * An even number of decades, so that one slow request does not flatten all the others.
 * @type {Scale}
 */
export function logarithmic(values) {
  const powers = values.length > 0 ? values.map(Math.log10) : [-2];
  const top = Math.ceil(Math.max(...powers));
  const decades = 2 * Math.max(1, Math.ceil((top - Math.min(...powers)) / 2));
  return { shareOf: (value) => 1 - (top - Math.log10(value)) / decades, valueAt: (share) => 10 ** (top - (1 - share) * decades) };
}

/**
 * Lines over time, and a legend with their newest values. A value of null leaves a gap.
 * @param {{time: number}[]} samples
 * @param {{label: string, tone: string, value: (sample: object) => number | null}[]} series
 * @param {Unit} unit
 * @param {Scale} scale
 * @returns {Node[]}
 */
export function chart(samples, series, unit, scale) {
  const newest = samples.at(-1);
  const span = Math.max(MIN_SPAN_MS, newest ? newest.time - samples[0].time : 0);
  const axis = scale(series.flatMap(({ value }) => samples.map(value)).filter((value) => value !== null));
  const x = (time) => PLOT.right - ((newest.time - time) / span) * (PLOT.right - PLOT.left);
  const y = (share) => PLOT.bottom - share * (PLOT.bottom - PLOT.top);
  const label = (text, left, top, anchor) => shape('text', { x: left, y: top, 'text-anchor': anchor }, text);
  const path = (value) => samples.map((sample, i) => {
    const command = i > 0 && value(samples[i - 1]) !== null ? 'L' : 'M';
    return value(sample) === null ? '' : `${command}${x(sample.time)} ${y(axis.shareOf(value(sample)))}h0`;
  }).join('');

  const rules = [0, 0.5, 1].flatMap((share) => [
    shape('path', { class: 'rule', d: `M${PLOT.left} ${y(share)}H${PLOT.right}` }),
    label(unit(axis.valueAt(share)), PLOT.left - 6, y(share) + 4, 'end'),
  ]);
  const current = (value) => (newest && value(newest) !== null ? unit(value(newest)) : '–');
  return [
    shape('svg', { viewBox: '0 0 380 128', 'aria-hidden': true }, ...rules,
      label(`${Math.round(span / 1000)} s ago`, PLOT.left, PLOT.bottom + 15, 'start'),
      label('now', PLOT.right, PLOT.bottom + 15, 'end'),
      ...series.map(({ tone, value }) => shape('path', { class: `series ${tone}`, d: path(value) }))),
    legend(series.map((line) => ({ tone: line.tone, label: `${line.label} ${current(line.value)}` }))),
  ];
}
