import { createHash } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import * as v from 'valibot';
import { describeBuild, withEngine } from '../engine/addon.js';
import { buildOwnPart } from '../engine/own-parts.js';
import { check, finite, numberThat, oneOf, options, text } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { identifier, namesOf, ownRoles, registerOwn } from '../scene/parts/own.js';
import type { Part } from '../scene/parts/part.js';

export interface OwnPartOptions {
  /** The C++ header. It may include those of scree and of the standard library. */
  header: string | URL;
  /** The name of its struct template, in the namespace `scree` or the global one. */
  type: string;
  /** A number for each member of the struct. Default: none. */
  parameters?: Readonly<Record<string, number>>;
  /** What it takes the place of; an 'extra' acts after all others, and a 'bond' beside the contact. Default: 'extra'. */
  role?: (typeof ownRoles)[number];
  /** The widest gap at which it acts before the bodies have touched, over 2 R*. Default: 0. */
  range?: number;
}

const largestHeader = 2 ** 20;

const ownPartOptions = options({
  header: v.union([text, v.instance(URL)], 'a path or a file: URL'),
  type: identifier,
  parameters: v.optional(v.record(identifier, finite('a parameter'), 'an object of numbers'), {}),
  role: v.optional(oneOf(ownRoles), 'extra'),
  range: v.optional(
    numberThat((value) => value >= 0 && value <= 2, 'a number from 0 to 2'),
    0,
  ),
});

async function readHeader(header: string | URL): Promise<[string, string]> {
  try {
    const path = header instanceof URL ? fileURLToPath(header) : header;
    const status = await stat(path);
    if (!status.isFile() || status.size > largestHeader) throw new Error('it is not a file of up to 1 MiB');
    return [path, await readFile(path, 'utf8')];
  } catch (cause) {
    throw new ScreeError(
      `ownPart: cannot read ${String(header)} (${(cause as Error).message}). Check the path.`,
      { cause },
    );
  }
}

/** Compiles a part of a law from a header of your own, for `compose`. Call it also before loading a checkpoint that has it. */
export async function ownPart(input: OwnPartOptions): Promise<Part> {
  const { header, ...given } = check('ownPart', ownPartOptions, input);
  const [path, contents] = await readHeader(header);
  const source = { path, text: contents, type: given.type, names: namesOf(given.parameters) };
  const library = await buildOwnPart(source, (await describeBuild()).instructionSet);
  return withEngine(async (engine) => {
    try {
      const { history } = (await engine.call('describePart', { path: library })) as { history: Float64Array };
      const digest = createHash('sha256').update(`${given.type} ${contents}`).digest('hex').slice(0, 32);
      return registerOwn(source, { ...given, digest, history: history[0] });
    } catch (cause) {
      throw new ScreeError(`ownPart: ${(cause as Error).message}. Delete that file, and try again.`, {
        cause,
      });
    }
  });
}
