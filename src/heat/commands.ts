// The commands of native/binding/heat_commands.cpp, as all ranks run them together.

import type { Arguments } from '../engine/addon.js';
import { exactSums } from '../engine/exact-sum.js';
import { decompositionOf } from '../parallel/exchange.js';
import type { Rank } from '../parallel/ranks.js';

type Reals<Name extends string> = Record<Name, Float64Array>;

/**
 * Any command may first take the `values` of the borders, and `accept` the last attempt. What the sums and limits
 * are is said in native/heat/.
 */
type Command =
  | 'heatTotals'
  | 'heatNear'
  | 'heatOpen'
  | 'heatTake'
  | 'heatAnchor'
  | 'heatStart'
  | 'heatTurn'
  | 'heatDescend'
  | 'heatJudge'
  | 'heatOutflow'
  | 'heatDescribe'
  | 'heatPut'
  | 'heatKeep';

export interface Outcome {
  /** Added up over the ranks. */
  sums: number[];
  /** The least of any rank. */
  limits: Float64Array;
  /** A number for each ghost, from its owner: arguments for the next command. */
  ghosts: Arguments;
}

export function runAlone<Name extends string>(
  { subdomain }: Rank,
  command: Command,
  input: Arguments,
): Promise<Reals<Name>> {
  return subdomain.command(command, input);
}

export async function runTogether(rank: Rank, command: Command, input: Arguments): Promise<Outcome> {
  const { communicator } = rank;
  const report: Partial<Reals<string>> = await runAlone(rank, command, input);
  const { neighbours } = decompositionOf(rank.subdomain);
  const arriving = neighbours.flatMap(({ rank: other, receives }, number) => {
    const exported = report[number];
    if (exported?.length) communicator.send(other, 'heat', exported);
    return exported && receives
      ? [communicator.receive<Float64Array>(other, 'heat').then((values) => [number, values] as const)]
      : [];
  });
  const [digits, limits, ghosts] = await Promise.all([
    report.sums?.length ? communicator.allReduce(report.sums, 'sum') : new Float64Array(),
    report.limits ? communicator.allReduce(report.limits, 'min') : new Float64Array(),
    Promise.all(arriving),
  ]);
  return { sums: exactSums(digits), limits, ghosts: Object.fromEntries(ghosts) };
}
