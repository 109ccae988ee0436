// Starts a project from one of the examples.

import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { packageRoot } from '../engine/package-root.js';
import { show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { shellWord } from '../study/job.js';

const examples = join(packageRoot, 'examples');
const json = (value: object): string => `${JSON.stringify(value, undefined, 2)}\n`;

export function init(folder: string, { example, list }: { example: string; list?: boolean }): void {
  const names = readdirSync(examples).flatMap((file) => /^(.*)\.ts$/.exec(file)?.[1] ?? []);
  const sourceOf = (name: string): string => readFileSync(join(examples, `${name}.ts`), 'utf8');
  if (list) {
    for (const name of names)
      console.log(`${name.padEnd(21)}${/^\/\/ (.*?(?:\.(?= |$)|$))/m.exec(sourceOf(name))?.[1] ?? ''}`);
    return;
  }
  const name = example.replace(/\.ts$/, '');
  if (!names.includes(name))
    throw new ScreeError(`There is no example ${show(example)}. The examples are ${names.join(', ')}.`);
  const source = sourceOf(name);
  const copied = [
    `${name}.ts`,
    ...[...source.matchAll(/new URL\('([^']+)', import\.meta\.url\)/g)].map(([, file]) => file),
  ];
  const start = `scree ${source.includes('export default') ? 'law' : 'run'} ${name}.ts`;
  const compilerOptions = {
    target: 'ES2023',
    module: 'NodeNext',
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    types: ['node'],
  };
  const written = {
    'package.json': json({
      ...{
        name: basename(resolve(folder))
          .toLowerCase()
          .replace(/[^a-z\d-]+/g, '-'),
        private: true,
        type: 'module',
        scripts: { start },
      },
      dependencies: { scree: `file:${packageRoot}` },
      devDependencies: { '@types/node': '^20' },
    }),
    'tsconfig.json': json({ compilerOptions }),
    '.gitignore': 'node_modules/\nout/\n*.scree\n*.batch/\n*.calibration/\n',
  };
  const taken = copied.filter((file) => existsSync(join(folder, file)));
  if (taken.length > 0)
    throw new ScreeError(
      `${folder} has ${taken.join(' and ')} already. Nothing was written; name another folder.`,
    );
  const fresh = Object.entries(written).filter(([file]) => !existsSync(join(folder, file)));
  try {
    mkdirSync(folder, { recursive: true });
    for (const file of copied) cpSync(join(examples, file), join(folder, file), { recursive: true });
    for (const [file, text] of fresh) writeFileSync(join(folder, file), text);
  } catch (cause) {
    throw new ScreeError(`Cannot write in ${folder} (${(cause as Error).message}). Name another folder.`, {
      cause,
    });
  }
  const steps = [
    ...(resolve(folder) === process.cwd() ? [] : [`cd ${shellWord(folder)}`]),
    'npm install',
    `npx ${start}`,
  ];
  console.log(
    `Wrote ${[...copied, ...fresh.map(([file]) => file)].join(', ')}. Next:\n\n  ${steps.join('\n  ')}`,
  );
}
