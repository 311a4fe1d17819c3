/** The largest of `low`, `low + step`, ... up to `high` that passes, where all below a passing value pass too. */
export function largest(low: number, high: number, passes: (value: number) => boolean, step = 1): number | undefined {
  let found: number | undefined;
  let [first, last] = [0, Math.floor((high - low) / step)];
  while (first <= last) {
    const middle = Math.floor((first + last) / 2);
    if (passes(low + middle * step)) [found, first] = [low + middle * step, middle + 1];
    else last = middle - 1;
  }
  return found;
}

/** The smallest whole number from `low` to `high` that passes, where all above a passing value pass too. */
export function smallest(low: number, high: number, passes: (value: number) => boolean): number | undefined {
  const found = (largest(low, high, (value) => !passes(value)) ?? low - 1) + 1;
  return found <= high ? found : undefined;
}
