// The form on the left.

import { choicesOf, type Picture, type Settings } from '../../pictures/picture.js';
import { labelOfChoice } from './colours.js';
import { element, input, offer, select } from './elements.js';

/** Offers what the picture has. */
export function offerChoices({ grains, grids, beams, sheets, cracks }: Picture): void {
  const fields = choicesOf(grains.fields).map((choice): [string, string] => [
    choice,
    labelOfChoice(grains.fields, choice),
  ]);
  offer(select('colour'), [['', 'Plain'], ...fields], 'temperature', 'velocity');
  const sliced = grids.flatMap(({ name, fields: own }) =>
    choicesOf(own).map((choice): [string, string] => [
      JSON.stringify([name, choice]),
      `${labelOfChoice(own, choice)} · ${name}`,
    ]),
  );
  const firstSlice = fields.length === 0 ? sliced.slice(0, 1).map(([value]) => value) : [];
  if (sliced.length > 0) offer(select('slice'), [['', 'None'], ...sliced], ...firstSlice);
  element('fluid').hidden = select('slice').length === 0;
  const isEmpty = {
    structures: beams.points.length + sheets.points.length === 0,
    cracks: cracks.points.length === 0,
  };
  for (const [id, hidden] of Object.entries(isEmpty))
    element(id).parentElement?.toggleAttribute('hidden', hidden);
}

export function readSettings(): Settings {
  const [side, sliced] = [select('clip').value, select('slice').value];
  const [grid, choice] = sliced ? (JSON.parse(sliced) as string[]) : [];
  return {
    colour: select('colour').value,
    range: [input('low').valueAsNumber, input('high').valueAsNumber],
    show: (['grains', 'walls', 'chains', 'structures', 'cracks'] as const).filter(
      (layer) => input(layer).checked,
    ),
    clip: side
      ? { axis: 'xyz'.indexOf(side[0]), at: input('clip-at').valueAsNumber, hides: side[1] === '+' ? 1 : -1 }
      : undefined,
    slice: sliced
      ? { grid, choice, axis: Number(select('slice-axis').value), at: input('slice-at').valueAsNumber }
      : undefined,
  };
}
