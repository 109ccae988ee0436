export function verdict(passed, text) {
  console.log(`${passed ? 'PASS' : 'FAIL'}: ${text}`);
  if (!passed) process.exitCode = 1;
}

export function within(name, error, limit) {
  verdict(
    Math.abs(error) <= limit,
    `${name} is off by ${Math.abs(error).toPrecision(2)}; the limit is ${limit}.`,
  );
}

/** Runs the named parts, or all. */
export async function runParts(parts, names, ...given) {
  const unknown = names.find((name) => !(name in parts));
  if (unknown)
    throw new Error(`There is no part ${unknown}. The parts are ${Object.keys(parts).join(', ')}.`);
  for (const name of names.length > 0 ? names : Object.keys(parts)) await parts[name](...given);
}
