import { show } from '../../../scene/check.js';
import { warn } from '../../../scene/errors.js';
import type { PartChoice } from '../part-choice.js';
import type { Scanner } from '../scanner.js';
import { wordsIn, type Dictionary, type Item } from './dictionary.js';

export interface Patch {
  readonly name: string;
  readonly type: string;
  readonly groups: readonly string[];
}

/** The patches of a list of "name { ... }". */
export function patchesIn(scanner: Scanner, items: readonly Item[]): (Patch & { entries: Dictionary })[] {
  return items.flatMap((item, at) => {
    if (at % 2 === 1) return [];
    const body = items.at(at + 1);
    if (item.kind === 'unknown') throw scanner.file.error(item.text, item.line);
    if (item.kind !== 'word' || body?.kind !== 'dictionary') {
      throw scanner.file.error('a patch must be a name and then its entries in braces.', item.line);
    }
    const { entries } = body;
    const groups = wordsIn(entries.get('inGroups')?.slice(-1));
    return [{ name: item.text, type: wordsIn(entries.get('type')).join(), groups, entries }];
  });
}

/** The patches that the option `parts` names, by their own name, their group or their type. */
export function choosePatches<Kind extends Patch>(
  where: string,
  patches: Kind[],
  choice: PartChoice,
): Kind[] {
  // A patch that is called "wall" must not bring in all others of that type.
  const ownNames = new Set(patches.map(({ name }) => name));
  const chosen = patches.filter(({ name, type, groups }) =>
    choice.wants([name, ...[...groups, type].filter((shared) => !ownNames.has(shared))]),
  );
  choice.finish(where);
  const open = chosen.filter(({ type }) => !/wall$/i.test(type));
  if (!choice.names && open.length > 0) {
    warn(
      'SCREE_OPEN_PATCHES',
      `${where}: every patch became part of the wall, even ` +
        `${open.map(({ name, type }) => `${show(name)} (${type})`).join(', ')}. Choose with the option parts; ` +
        "{ parts: 'wall' } takes the patches of that type.",
    );
  }
  return chosen;
}
