// The digits of native/math/exact_sum.hpp: digit k weighs 2^(32 k - 1074), and a last entry counts
// non-finite terms. Arrays of them can be added entry by entry, in any order, without rounding.

const digitCount = 67;
const stride = digitCount + 1;

function valueOf(digits: Float64Array): number {
  if (digits[digitCount] !== 0) return NaN;
  let whole = 0n;
  for (let digit = digitCount - 1; digit >= 0; digit--) whole = (whole << 32n) + BigInt(digits[digit]);
  // Drop all but the leading bits, so that the conversion cannot overflow.
  const dropped = Math.max(0, 4 * whole.toString(16).length - 128);
  const half = (dropped - 1074) >> 1;
  // A set last bit stands for what was dropped, so that it still breaks a tie.
  const kept = whole >> BigInt(dropped);
  return (
    Number(kept << BigInt(dropped) === whole ? kept : kept | 1n) * 2 ** half * 2 ** (dropped - 1074 - half)
  );
}

/** The value of each sum in an array of digits. */
export function exactSums(digits: Float64Array): number[] {
  return Array.from({ length: digits.length / stride }, (_, sum) =>
    valueOf(digits.subarray(sum * stride, (sum + 1) * stride)),
  );
}
