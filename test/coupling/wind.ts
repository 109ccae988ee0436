/** A coupler with state: a wind along x that gathers speed, and is slowed by the spheres. */
export function wind() {
  let speed = 1;
  return {
    name: 'wind',
    reads: ['velocity'],
    adds: { drag: 3 },
    advance({ velocity, elapsed, timeStep }) {
      const drag = velocity.map((part, at) => 0.1 * ((at % 3 === 0 ? speed : 0) - part));
      speed += elapsed * (100 - drag.reduce((sum, part) => sum + part));
      return { force: drag, fields: { drag }, timeStep: 5 * timeStep, dampingRate: 10 };
    },
    save: () => ({ speed }),
    restore: (state) => ({ speed } = state),
  };
}
