import { mkdir, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { figureChannel, outputChannel, type Output } from '../engine/channels.js';
import { outputPath } from '../io/recorder.js';
import { ScreeError } from '../scene/errors.js';
import { chartOf, printLook } from './chart.js';
import { labelOf, type Figure } from './figure.js';

const require = createRequire(import.meta.url);

function svgOf(figure: Figure): string {
  // This bundle loads several times faster than the package's modules.
  const echarts = require('echarts/dist/echarts.min') as typeof import('echarts');
  const { option, height } = chartOf(figure, printLook);
  const chart = echarts.init(null, null, { renderer: 'svg', ssr: true, width: printLook.width, height });
  try {
    chart.setOption(option);
    return chart.renderToSVGString();
  } finally {
    chart.dispose();
  }
}

async function pngOf(svg: string): Promise<Buffer> {
  const { Resvg } = await import('@resvg/resvg-js');
  // A cluster's nodes may have no fonts.
  const fontFiles = [require.resolve('dejavu-fonts-ttf/ttf/DejaVuSans.ttf')];
  const font = { loadSystemFonts: false, fontFiles, defaultFontFamily: 'DejaVu Sans' };
  return new Resvg(svg, { font, fitTo: { mode: 'zoom', value: 2 } }).render().asPng();
}

/** A row for each point, in the units of the labels. */
function csvOf({ x, panels }: Figure): string {
  const rows = panels.flatMap(({ y, curves }) =>
    curves.flatMap((curve) => curve.x.map((along, row) => [labelOf(y), curve.name, along, curve.y[row]])),
  );
  return stringify([['quantity', 'curve', labelOf(x), 'value'], ...rows], { escape_formulas: true });
}

/** A path with the ending of one format gets only that. */
export async function writeFigure(where: string, path: string | URL, figure: Figure): Promise<void> {
  const target = outputPath(where, path);
  const ending = /\.(svg|png|csv)$/i.exec(target)?.[0];
  const stem = target.slice(0, target.length - (ending?.length ?? 0));
  // The recorded series is likely to be named as the plot is.
  const files = ending ? [target] : ['svg', 'png', 'plot.csv'].map((each) => `${stem}.${each}`);
  let svg: string | undefined;
  for (const file of files) {
    const content = /csv$/i.test(file) ? csvOf(figure) : (svg ??= svgOf(figure));
    const bytes = /png$/i.test(file) ? await pngOf(content) : content;
    try {
      await mkdir(dirname(file), { recursive: true });
      await writeFile(file, bytes);
    } catch (cause) {
      throw new ScreeError(
        `${where}: cannot write ${file} (${(cause as Error).message}). Check the folder and the disk.`,
        { cause },
      );
    }
  }
  outputChannel.publish({ path: files[0] } satisfies Output);
  figureChannel.publish({ path: stem, figure });
}
