import { defineOperation, type Operation } from '../parallel/ranks.js';

export const hashState: Operation<undefined, string> = defineOperation(
  'hash',
  async ({ communicator, subdomain }) => {
    const [high, low] = await communicator.allReduce((await subdomain.hash()).words, 'sum');
    return BigInt.asUintN(64, (BigInt(high) << 32n) + BigInt(low))
      .toString(16)
      .padStart(16, '0');
  },
);
