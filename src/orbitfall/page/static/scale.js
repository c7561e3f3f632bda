// From values to pixels, and round values for an axis.

export const linear = (from, to, fromPixel, toPixel) => (value) =>
  Math.round(10 * (fromPixel + ((value - from) / (to - from)) * (toPixel - fromPixel))) / 10;

/** Return at most about `count` round values between two ends. */
export function ticks(low, high, count) {
  const least = (high - low) / Math.max(count, 2);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= least);
  const first = Math.ceil(low / step);
  return Array.from(
    { length: Math.floor(high / step) - first + 1 },
    (_, k) => Number(((first + k) * step).toPrecision(10)),
  );
}

/** Return the value of a curve at `x`, or null beyond its end. */
export function valueAt(xs, ys, x) {
  const after = xs.findIndex((each) => each >= x);
  if (after <= 0) return after === 0 ? ys[0] : null;
  const share = (x - xs[after - 1]) / (xs[after] - xs[after - 1]);
  return ys[after - 1] + share * (ys[after] - ys[after - 1]);
}

const YEAR_DAYS = 365.25;

/** Return the unit in which to show times up to so many years. */
export function timeUnit(years) {
  if (years > 1) return { name: "years", perYear: 1 };
  return years * YEAR_DAYS > 3 ? { name: "days", perYear: YEAR_DAYS } : { name: "hours", perYear: 24 * YEAR_DAYS };
}

export const dateAfter = (epoch, years) =>
  new Date(Date.parse(`${epoch}Z`) + years * YEAR_DAYS * 86_400_000).toISOString().slice(0, 10);
