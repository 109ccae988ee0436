// A prompt on the simulation that a script leaves, or that the user makes there.

import { subscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { start, writer, type REPLServer } from 'node:repl';
import { PassThrough } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { simulationChannel } from '../engine/channels.js';
import type { Simulation } from '../simulation.js';
import { offerParameters } from './job-side.js';
import { reportProgress } from './progress.js';
import { setUpRanks } from './ranks.js';
import { importScript, reportFaults, type RunFlags } from './run.js';
import { installScriptHooks } from './script-loader.js';
import { viewLive } from './view.js';

const libraries = [
  '',
  '/laws',
  '/shapes',
  '/plot',
  '/continuum',
  '/pore-flow',
  '/thermal',
  '/cfd',
  '/openfoam',
  '/external',
  '/fem',
];

const isFault = (value: unknown): value is Error => value instanceof Error && value.name === 'ScreeError';

/** Keeps the last simulation of a script open, though the script closes it. Returns what ends that. */
function holdOpen(): () => void {
  let held: { simulation: Simulation; isClosed: boolean } | undefined;
  let isHolding = true;
  const release = (): void => {
    if (held) Reflect.deleteProperty(held.simulation, 'close');
  };
  subscribe(simulationChannel.name, (message) => {
    Reflect.set(globalThis, 'sim', message);
    if (!isHolding) return;
    release();
    if (held?.isClosed) void held.simulation.close();
    const own = (held = { simulation: message as Simulation, isClosed: false as boolean });
    own.simulation.close = () => ((own.isClosed = true), Promise.resolve());
  });
  return () => {
    isHolding = false;
    release();
  };
}

/** Node would start each line of a pipe before the last had been awaited. */
async function feed(server: REPLServer, input: PassThrough): Promise<void> {
  let isReady = (): void => undefined;
  server.displayPrompt = () => isReady();
  for await (const line of createInterface(process.stdin))
    await new Promise<void>((resolve) => ((isReady = resolve), input.write(`${line}\n`)));
  input.end();
}

export async function shell(
  script: string | undefined,
  scriptArguments: string[],
  flags: RunFlags,
): Promise<void> {
  reportFaults(script ?? '.');
  await setUpRanks(flags);
  reportProgress();
  if (flags.threads !== undefined) process.env.SCREE_THREADS = String(flags.threads);
  const view = flags.view ? await viewLive(script ?? 'shell', flags) : undefined;
  const isTerminal = process.stdin.isTTY;
  // With a listener, Ctrl-C ends only the run.
  if (isTerminal) process.on('SIGINT', () => undefined);

  const [release, settle] = [holdOpen(), offerParameters(flags.set ?? [])];
  const names: object[] = [];
  try {
    if (script) names.push((await importScript(script, scriptArguments)) as object);
    else await installScriptHooks(pathToFileURL('shell.js').href);
    settle();
  } catch (error) {
    if (!isTerminal || !Reflect.has(globalThis, 'sim')) throw error;
    console.error(isFault(error) ? `error: ${error.message}` : error);
  }
  release();
  // As the script would import them, since it may see another copy of the package.
  const parent = pathToFileURL(script ?? 'shell.js').href;
  const library = (name: string): Promise<object> => import(`scree${name}?from=${parent}`) as Promise<object>;
  names.unshift(...(await Promise.all(libraries.map(library))));
  Object.assign(globalThis, ...names);
  await view?.refresh();

  const piped = new PassThrough();
  if (isTerminal)
    console.log('sim is the latest simulation. Tab completes, Ctrl-C stops a run, and Ctrl-D leaves.');
  const server: REPLServer = start({
    ...(isTerminal
      ? { prompt: 'scree> ' }
      : { prompt: '', input: piped, output: process.stdout, terminal: false }),
    useGlobal: true,
    ignoreUndefined: true,
    preview: false,
    breakEvalOnSigint: isTerminal,
    writer: (value: unknown) => {
      if (value instanceof Error && !isTerminal) process.exitCode = 1;
      return isFault(value) ? `error: ${value.message}` : writer.call(server, value);
    },
  });
  // A terminal in raw mode sends no signal.
  server.on('SIGINT', () => process.emit('SIGINT', 'SIGINT'));
  server.on('line', () => setTimeout(() => void view?.refresh(), 100));
  await Promise.all([once(server, 'exit'), isTerminal || feed(server, piped)]);
  await (Reflect.get(globalThis, 'sim') as Partial<Simulation> | undefined)?.close?.();
  process.stdout.write('', () => process.exit());
}
