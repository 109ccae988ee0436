// Parsers of the values of flags.

import { InvalidArgumentError } from 'commander';

export function numberThat(test: (value: number) => boolean, wanted: string): (text: string) => number {
  return (text) => {
    if (text.trim() === '' || !test(Number(text))) throw new InvalidArgumentError(`It must be ${wanted}.`);
    return Number(text);
  };
}

export function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number of 1 or more.');
  return Number(text);
}

export function collectSetting(text: string, earlier: [string, string][] = []): [string, string][] {
  const found = /^([^=]+)=(.*)$/s.exec(text);
  if (!found) throw new InvalidArgumentError('It must be a name, = and a value.');
  if (earlier.some(([name]) => name === found[1]))
    throw new InvalidArgumentError('That name is given twice.');
  return [...earlier, [found[1], found[2]]];
}
