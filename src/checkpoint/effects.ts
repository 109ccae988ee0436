import { isDeepStrictEqual } from 'node:util';
import type { Driver } from '../control/driver.js';
import type { Schedule } from '../control/schedule.js';
import type { Effects } from './journal.js';
import { copyMemory, restoreMemory, type Memory } from './memory.js';

export interface Parts {
  driver: Driver;
  schedule: Schedule;
  memory: Memory;
}

/** Returns a function that tells what has changed since now. */
export function watchEffects({ driver, schedule, memory }: Parts): () => Effects {
  const before = { furniture: driver.scene.furniture(), memory: copyMemory(memory) };
  const portChanges = driver.ports.watch();
  return () => {
    const now = { furniture: driver.scene.furniture(), memory: copyMemory(memory) };
    return {
      step: driver.step,
      time: driver.time,
      nextId: driver.scene.nextId,
      nextAction: schedule.nextNumber,
      cell: driver.scene.cell.edges,
      ports: portChanges(),
      ...(isDeepStrictEqual(now.furniture, before.furniture) ? {} : { furniture: now.furniture }),
      ...(isDeepStrictEqual(now.memory, before.memory) ? {} : { memory: now.memory }),
    };
  };
}

/** Makes it look to the script as if a call had been made. The ranks are not told. */
export function repeatEffects({ driver, schedule, memory }: Parts, effects: Effects): void {
  const { scene } = driver;
  [driver.step, driver.time, schedule.nextNumber] = [effects.step, effects.time, effects.nextAction];
  // Ids were checked in the first attempt, and the checkpoint knows which are left.
  scene.adopt({
    ...scene.describe(),
    ...effects.furniture,
    cell: effects.cell,
    nextId: effects.nextId,
    removed: new Uint8Array(0),
  });
  driver.ports.adopt({ ...driver.ports.describe(), ...effects.ports });
  if (effects.memory) restoreMemory(memory, effects.memory);
}
