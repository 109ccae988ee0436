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
