// A viscoelastic Hertzian collision in its own units:  x'' = -sqrt(x) (x + 1.5 loss x'),  from x' = 1.

function rebound(loss: number, tension: boolean): number {
  const step = 5e-4 / (1 + loss) ** (2 / 3);
  const push = (depth: number, speed: number): number => {
    const force = Math.sqrt(Math.max(depth, 0)) * (depth + 1.5 * loss * speed);
    return tension ? -force : -Math.max(force, 0);
  };
  let [depth, speed] = [0, 1];
  // A collision that lasts this long has no rebound to speak of.
  for (let count = 0; count < 2e6 && depth >= 0; count++) {
    if (!tension && depth + 1.5 * loss * speed < 0) break;
    const half = speed + 0.5 * step * push(depth, speed);
    speed += step * push(depth + 0.5 * step * speed, half);
    depth += step * half;
  }
  return -speed;
}

const losses = new Map<string, number>();

/** The loss that gives this restitution. */
export function viscoelasticLoss(restitution: number, tension: boolean): number {
  if (restitution === 1) return 0;
  const key = `${restitution} ${tension}`;
  let loss = losses.get(key);
  if (loss === undefined) {
    let [below, above] = [0, 0.5];
    while (rebound(above, tension) > restitution) [below, above] = [above, 2 * above];
    for (let round = 0; round < 30; round++) {
      const middle = (below + above) / 2;
      if (rebound(middle, tension) > restitution) below = middle;
      else above = middle;
    }
    losses.set(key, (loss = (below + above) / 2));
  }
  return loss;
}
