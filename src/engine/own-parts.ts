// Compiles a user's own part of a law into a library that the engine loads. Libraries are kept in the user's cache.

import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { promisify } from 'node:util';
import { ScreeError } from '../scene/errors.js';
import type { OwnSource } from '../scene/parts/own.js';
import type { InstructionSet } from '../scene/settings.js';
import { listFiles } from './build-record.js';
import { findBuildTools, installCommand } from './build-tools.js';
import { packageRoot } from './package-root.js';

/** As in native/flags.gypi and binding.gyp. */
const flags = [
  '-std=c++20',
  '-O2',
  '-fPIC',
  '-shared',
  '-ffp-contract=off',
  '-fno-math-errno',
  '-fvisibility=hidden',
];
const vectorFlags: Record<InstructionSet, string[]> = {
  baseline: [],
  avx2: ['-mavx2'],
  avx512: ['-mavx512f', '-mavx512dq', '-mavx512vl'],
};

const shownLines = 30;

/** Parameters are set by name, so their order in the header does not matter. */
function programOf({ path, text, type, names }: OwnSource): string {
  return `#include "step/part_kernel.hpp"
#line 1 ${JSON.stringify(path)}
${text.replace(/^\uFEFF/, '').replace(/^[ \t]*#[ \t]*pragma[ \t]+once\b/m, '')}
#line 1 "the call of ownPart"
namespace scree {
using Own = ${type}<Lanes>;
static_assert(sizeof(Own) / sizeof(Lanes) == ${names.length}, "parameters must name each member of ${type}, all of type T");

[[gnu::flatten]] static void actOwn(const void* pairing, const void* parameters, void* history, void* response) {
  [[maybe_unused]] const auto* given = static_cast<const Lanes*>(parameters);
  Own part{};
${names.map((name, index) => `  part.${name} = given[${index}];`).join('\n')}
  actAs<Own>(pairing, &part, history, response);
}

constexpr PartKernel usual = partKernel<Own>("${type}");
extern "C" [[gnu::visibility("default")]] const PartKernel screePart{usual.name, actOwn, usual.parameters, usual.history, usual.vectors};
}
`;
}

function cacheFolder(): string {
  const given = process.env.XDG_CACHE_HOME;
  return join(given && isAbsolute(given) ? given : join(homedir(), '.cache'), 'scree', 'parts');
}

function compilerCommand(): string[] {
  const { compiler } = findBuildTools();
  if (!compiler.path)
    throw new ScreeError(`ownPart: ${compiler.name} is missing. Run: ${installCommand(['g++'])}`);
  const words = process.env.CXX?.trim() ?? '';
  return [compiler.path, ...(compiler.path.endsWith(words) ? [] : words.split(/\s+/).slice(1))];
}

async function compile(source: OwnSource, options: string[], library: string): Promise<void> {
  const [compiler, ...words] = compilerCommand();
  let scratch: string | undefined;
  try {
    await mkdir(cacheFolder(), { recursive: true });
    scratch = await mkdtemp(join(cacheFolder(), 'building-'));
    await writeFile(join(scratch, 'part.cpp'), programOf(source));
    const paths = ['-I', join(packageRoot, 'native'), '-o', 'part.so', 'part.cpp'];
    await promisify(execFile)(compiler, [...words, ...options, ...paths], {
      cwd: scratch,
      maxBuffer: 2 ** 26,
    });
    // Other ranks may be doing the same, and each puts a whole file in place.
    await rename(join(scratch, 'part.so'), library);
  } catch (cause) {
    const { stderr, message } = cause as Error & { stderr?: string };
    if (!stderr) {
      throw new ScreeError(
        `ownPart: cannot build in ${cacheFolder()} (${message}). Set XDG_CACHE_HOME to a folder that can be written.`,
        { cause },
      );
    }
    const lines = stderr.trimEnd().split('\n');
    const first = Math.max(0, lines.findIndex((line) => /\berror\b/.test(line)) - 3);
    throw new ScreeError(
      `ownPart: ${source.path} does not compile:\n\n${lines.slice(first, first + shownLines).join('\n')}`,
    );
  } finally {
    if (scratch) await rm(scratch, { recursive: true, force: true });
  }
}

let headers: string | undefined;

/** Returns the path of the library. */
export async function buildOwnPart(source: OwnSource, instructionSet: InstructionSet): Promise<string> {
  headers ??= ['laws', 'math', 'step']
    .flatMap((folder) => listFiles(`native/${folder}`))
    .reduce((hash, path) => hash.update(readFileSync(join(packageRoot, path))), createHash('sha256'))
    .digest('hex');
  const options = [...flags, ...vectorFlags[instructionSet]];
  const digest = createHash('sha256')
    .update(JSON.stringify([headers, process.arch, options, programOf({ ...source, path: '' })]))
    .digest('hex');
  const library = join(cacheFolder(), `${source.type}-${digest.slice(0, 32)}.so`);
  if (!existsSync(library)) await compile(source, options, library);
  return library;
}
