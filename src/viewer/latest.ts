/** Wraps a function so that it is called again only when an argument is not the one of the call before. */
export function latest<Arguments extends unknown[], Result>(
  compute: (...args: Arguments) => Result,
): (...args: Arguments) => Result {
  let last: { args: Arguments; result: Result } | undefined;
  return (...args) => {
    if (!last?.args.every((arg, k) => Object.is(arg, args[k]))) last = { args, result: compute(...args) };
    return last.result;
  };
}
