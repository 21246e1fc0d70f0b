// The mean, the swing and the frequency of a signal that is sampled at uneven times.

export interface Statistics {
  /** The times between which these hold: a whole number of periods, where there are any. */
  from: number;
  to: number;
  mean: number;
  /** Of the departure from the mean. */
  rms: number;
  min: number;
  max: number;
  /** Half the way from `min` to `max`. */
  amplitude: number;
  /** How many whole periods were found. */
  periods: number;
  /** In cycles per unit time. Absent if the signal does not oscillate. */
  frequency?: number;
  /** The frequency times a given length over a given speed. */
  strouhal?: number;
}

type Samples = readonly (readonly [time: number, value: number])[];

/** A rise through the mean counts only after a fall this many times the r.m.s. below it, so ripples do not. */
const HYSTERESIS = 0.5;

/** A swing below this part of the signal's size is the solver's noise. */
const NOISE = 1e-7;

function between(a: Samples[number], b: Samples[number], time: number): Samples[number] {
  return [time, a[1] + ((b[1] - a[1]) * (time - a[0])) / (b[0] - a[0])];
}

function cut(samples: Samples, from: number, to: number): Samples {
  return samples.flatMap((sample, i) => {
    const before = samples[i - 1] ?? sample;
    const ends = [from, to].filter((time) => before[0] < time && time < sample[0]);
    const own = sample[0] >= from && sample[0] <= to ? [sample] : [];
    return [...ends.map((time) => between(before, sample, time)), ...own];
  });
}

/** By the trapezoidal rule. */
function average(samples: Samples, f: (value: number) => number): number {
  let [sum, span] = [0, 0];
  for (let i = 1; i < samples.length; i++) {
    const length = samples[i][0] - samples[i - 1][0];
    sum += (length * (f(samples[i][1]) + f(samples[i - 1][1]))) / 2;
    span += length;
  }
  return span > 0 ? sum / span : f(samples[0][1]);
}

function moments(samples: Samples) {
  const mean = average(samples, (value) => value);
  return { mean, rms: Math.sqrt(average(samples, (value) => (value - mean) ** 2)) };
}

/** The greatest of sign × the value, from the parabola through the greatest sample and its neighbours. */
function peak(samples: Samples, sign: number): number {
  const top = samples.reduce((best, [, value], i) => (sign * value > sign * samples[best][1] ? i : best), 0);
  const [a, b, c] = [samples[top - 1], samples[top], samples[top + 1]];
  if (!a || !c) return b[1];
  const [left, right] = [b[0] - a[0], c[0] - b[0]];
  const [rise, fall] = [(b[1] - a[1]) / left, (c[1] - b[1]) / right];
  const curvature = (fall - rise) / (left + right);
  const even = left < 3 * right && right < 3 * left;
  return even && curvature !== 0 ? b[1] - (rise + curvature * left) ** 2 / (4 * curvature) : b[1];
}

/** The times at which sign × the signal rises through its mean. */
function crossings(samples: Samples, sign: number): number[] {
  const { mean, rms } = moments(samples);
  const times: number[] = [];
  if (rms <= NOISE * Math.abs(mean)) return times;
  let low = false;
  for (const [i, [time, value]] of samples.entries()) {
    if (low && sign * (value - mean) >= 0) {
      const [before, earlier] = samples[i - 1];
      times.push(before + ((time - before) * (mean - earlier)) / (value - earlier));
      low = false;
    }
    low ||= sign * (value - mean) < -HYSTERESIS * rms;
  }
  return times;
}

/** `samples` ascend in time, and reach into the span. */
export function statisticsOf(samples: Samples, start: number, end: number): Statistics {
  let span = cut(samples, start, end);
  const [rises, falls] = [crossings(span, 1), crossings(span, -1)];
  const marks = falls.length > rises.length ? falls : rises;
  const periods = Math.max(0, marks.length - 1);
  if (periods > 0) span = cut(span, marks[0], marks[periods]);
  const [from, to] = [span[0][0], span[span.length - 1][0]];
  const [min, max] = [peak(span, -1), peak(span, 1)];
  return {
    from,
    to,
    ...moments(span),
    min,
    max,
    amplitude: (max - min) / 2,
    periods,
    ...(periods > 0 && { frequency: periods / (to - from) }),
  };
}
