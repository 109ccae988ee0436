import * as v from 'valibot';
import { show } from '../check.js';
import { ScreeError } from '../errors.js';
import { plainLawSchema, type Law } from '../laws.js';
import './adhesion.js';
import './bond.js';
import './long-range.js';
import './normal.js';
import { slotNameOf } from './own.js';
import { behaviourOf, isPart, roles, type Part } from './part.js';
import { partsOf, shearSpring } from './plain.js';
import './tangential.js';

const composedSchema = v.strictObject({
  kind: v.literal('composed'),
  tension: v.literal(false),
  parts: v.pipe(v.array(v.custom<Part>(isPart)), v.nonEmpty()),
});

export const lawSchema: v.GenericSchema<Law> = v.custom<Law>(
  (value) => v.is(plainLawSchema, value) || v.is(composedSchema, value),
  'the result of hertzMindlin(), springDashpot(), cundallStrack() or compose()',
);

function refuse(reason: string): never {
  throw new ScreeError(`compose: ${reason}`);
}

/**
 * A law from parts. The first may be a law, and then a part takes the place of the one that has its role there.
 * Without a tangential part, the law has the shear spring of the plain laws.
 */
export function compose(first: Law | Part, ...rest: Part[]): Law {
  const base = v.is(lawSchema, first) ? partsOf(first) : undefined;
  const added = base ? rest : [first as Part, ...rest];
  const byRole = new Map<string, Part>();
  const placeOf = (part: Part): string => {
    const { role } = behaviourOf(part);
    return role === 'extra' ? slotNameOf(part) : role;
  };
  for (const part of added) {
    if (!isPart(part)) {
      refuse(
        `an argument is ${show(part)}; it must be a part from scree/laws, and only the first may be a law. ownPart() needs await.`,
      );
    }
    const other = byRole.get(placeOf(part));
    if (other) refuse(`${other.kind} and ${part.kind} have the same role. Give one of them.`);
    byRole.set(placeOf(part), part);
  }
  const givenShear = byRole.get('tangential');
  for (const part of base ?? []) if (!byRole.has(placeOf(part))) byRole.set(placeOf(part), part);

  const normal =
    byRole.get('normal') ?? refuse('there is no normal part. Start with a law, such as hertzMindlin().');
  if (behaviourOf(normal).covers) {
    if (givenShear) refuse(`${normal.kind} has its own shear. Leave out ${givenShear.kind}.`);
    byRole.delete('tangential');
  } else if (!byRole.has('tangential') && normal.kind !== 'bubble') {
    byRole.set('tangential', shearSpring('compose', { stiffness: 0, dynamic: false }));
  }
  const parts = [...byRole.values()];
  for (const part of parts) {
    const { needs = [normal.kind] } = behaviourOf(part);
    if (!needs.includes(normal.kind))
      refuse(
        `${part.kind} goes with ${needs.join(' or ')}(), not with ${normal.kind}. Change that, or use bond.parallel().`,
      );
  }
  if (base && rest.length === 0) return first as Law;
  const rank = (part: Part): number => roles.indexOf(behaviourOf(part).role);
  return Object.freeze({
    kind: 'composed',
    tension: false,
    parts: Object.freeze(parts.sort((a, b) => rank(a) - rank(b))),
  });
}
