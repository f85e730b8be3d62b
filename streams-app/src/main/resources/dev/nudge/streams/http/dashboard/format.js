const NONE = '–';

export const count = (value) => value.toLocaleString();
export const number = (value) => (value == null ? NONE : value.toLocaleString(undefined, { maximumSignificantDigits: 4 }));
export const percent = (share) => (share == null ? NONE : share.toLocaleString(undefined, { style: 'percent', maximumFractionDigits: 1 }));
export const time = (instant) => new Date(instant).toLocaleTimeString();
export const dateTime = (instant) => new Date(instant).toLocaleString(undefined, { dateStyle: 'short', timeStyle: 'short' });
export const sum = (items, value) => items.reduce((total, item) => total + value(item), 0);

export const values = (named) => Object.entries(named)
  .map(([name, value]) => `${name} ${typeof value === 'number' ? number(value) : value}`)
  .join(', ');

/** Without a currency an offer can be a millionth, so small amounts keep their digits. */
export function money(micros, currency) {
  const units = micros / 1e6;
  if (currency) return units.toLocaleString(undefined, { style: 'currency', currency });
  return units.toLocaleString(undefined, units >= 1 ? { maximumFractionDigits: 2 } : { maximumSignificantDigits: 3 });
}

/** With its sign, and to three digits, since a gain for one decision can be a fraction of a cent. */
export const signed = (value, currency) =>
  value.toLocaleString(undefined, { signDisplay: 'exceptZero', maximumSignificantDigits: 3, ...(currency && { style: 'currency', currency }) });

/** The value at a share of an axis, which may be logarithmic. */
export const along = (axis, share) => (axis.scale === 'log' ? axis.min * (axis.max / axis.min) ** share : axis.min + (axis.max - axis.min) * share);

export const shareOf = (axis, value) =>
  (axis.scale === 'log' ? Math.log(value / axis.min) / Math.log(axis.max / axis.min) : (value - axis.min) / (axis.max - axis.min));

export function fromNow(seconds) {
  const [unit, length] = [['day', 86400], ['hour', 3600], ['minute', 60]].find(([, size]) => seconds >= 1.5 * size) ?? ['second', 1];
  return new Intl.RelativeTimeFormat('en').format(Math.round(seconds / length), unit);
}
