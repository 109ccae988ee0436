// A linear oscillator with damping ratio zeta, from first touch until it lets go. Hertz's law with
// Tsuji's dashpot has the same restitution at the same zeta (Antypov and Elliott 2011).

/**
 * The duration of a contact, times its undamped angular frequency. With tension it lasts until the
 * overlap ends; without, until the force does (Schwager and Pöschel 2007).
 */
export function contactPhase(zeta: number, tension: boolean): number {
  if (tension) return Math.PI / Math.sqrt(1 - zeta * zeta);
  if (zeta === 1) return 2;
  return (2 * (zeta < 1 ? Math.acos(zeta) : Math.acosh(zeta))) / Math.sqrt(Math.abs(1 - zeta * zeta));
}

const clippedRatios = new Map<number, number>();

/** Solves restitution = exp(-zeta * phase) for zeta. */
export function dampingRatio(restitution: number, tension: boolean): number {
  if (restitution === 1) return 0;
  const decrement = -Math.log(restitution);
  if (tension) return decrement / Math.sqrt(Math.PI ** 2 + decrement ** 2);
  let zeta = clippedRatios.get(restitution);
  if (zeta === undefined) {
    let [below, above] = [0, 100];
    for (let round = 0; round < 70; round++) {
      const middle = (below + above) / 2;
      if (middle * contactPhase(middle, false) < decrement) below = middle;
      else above = middle;
    }
    clippedRatios.set(restitution, (zeta = below));
  }
  return zeta;
}
