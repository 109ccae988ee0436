import { stringify } from 'csv-stringify/sync';
import { traceLaw, type TraceOptions } from '../laws/trace.js';
import { ScreeError } from '../scene/errors.js';
import { importScript, reportFaults } from './run.js';

/** Prints the table of the test that a script exports. */
export async function law(script: string): Promise<void> {
  reportFaults(script);
  const { default: test } = (await importScript(script, [])) as { default?: TraceOptions };
  if (!test) {
    throw new ScreeError(
      `Cannot trace ${script}: it has no default export. End it with export default { law, material, radius, path }.`,
    );
  }
  process.stdout.write(stringify(await traceLaw(test), { header: true }));
}
