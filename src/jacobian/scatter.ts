/** A number in [0, 1) that looks random, so that errors in neighbouring columns do not cancel. */
export function scatter(index: number): number {
  return Math.abs(Math.sin(index + 1) * 1e4) % 1;
}
