// Two plots of the recorded series, whose columns the user chooses.

import { LineChart } from 'echarts/charts';
import { GridComponent, LegendComponent, MarkLineComponent } from 'echarts/components';
import { init, use, type EChartsType } from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';
import { chartOf, type Look } from '../../plot/chart.js';
import { axisOfColumn, inWords } from '../../plot/figure.js';
import type { Series } from '../../pictures/picture.js';
import { element, make, offer } from './elements.js';

use([LineChart, GridComponent, LegendComponent, MarkLineComponent, SVGRenderer]);

const look: Look = {
  width: 308,
  panelHeight: 150,
  fontSize: 11,
  ink: '#b7c1d1',
  rule: '#272e3a',
  paper: 'transparent',
  colours: ['#35b779'],
};

export class Plots {
  private series: Series[] = [];
  private time = 0;
  private readonly slots: { y: HTMLSelectElement; x: HTMLSelectElement; chart: EChartsType }[] = [];

  show(series: Series[] = this.series, time: number = this.time): void {
    [this.series, this.time] = [series, time];
    const choices = series.flatMap(({ name, columns }) =>
      columns
        .filter(([column]) => !['time', 'step'].includes(column))
        .map(([column]): [string, string] => [
          JSON.stringify([name, column]),
          `${inWords(column)} · ${name}`,
        ]),
    );
    while (this.slots.length < Math.min(2, choices.length)) this.addSlot();
    for (const [index, { y, x, chart }] of this.slots.entries()) {
      const usual = choices.filter(([value]) => value.includes(['"kineticEnergy"', '"pressure"'][index]));
      const [own] =
        series[0]?.name === 'Measures' || series[0]?.columns.length > 20 ? usual : choices.slice(index);
      offer(y, choices, ...(choices.length > index ? [own[0]] : []));
      if (!y.value) continue;
      const [name, column] = JSON.parse(y.value) as string[];
      const columns = new Map(series.find((each) => each.name === name)?.columns);
      offer(
        x,
        [...columns.keys()].map((each) => [each, `by ${inWords(each).toLowerCase()}`]),
        'time',
      );
      const curve = { name: column, x: columns.get(x.value) ?? [], y: columns.get(column) ?? [] };
      const { option, height } = chartOf(
        { x: axisOfColumn(x.value), panels: [{ y: axisOfColumn(column), curves: [curve] }] },
        look,
      );
      // A line marks the frame that is shown.
      const [drawn] = option.series as { data: number[][]; markLine?: object }[];
      const row = Math.max(0, columns.get('time')?.findLastIndex((each) => each <= time) ?? 0);
      const lineStyle = { color: '#93a0b4', width: 1 };
      drawn.markLine = {
        symbol: 'none',
        silent: true,
        precision: 15,
        label: { show: false },
        lineStyle,
        data: [{ xAxis: drawn.data.at(row)?.[0] ?? 0 }],
      };
      chart.resize({ width: look.width, height });
      chart.setOption(option, true);
    }
  }

  private addSlot(): void {
    const [y, x, canvas] = [make('select', ''), make('select', ''), make('div', '')];
    [y.ariaLabel, x.ariaLabel] = ['Quantity to plot', 'Quantity to plot it against'];
    [y.style.flex, x.style.flex] = ['2 1 0', '1 1 0'];
    y.onchange = x.onchange = () => this.show();
    element('plots').append(make('div', '', make('div', 'row', y, x), canvas));
    this.slots.push({
      y,
      x,
      chart: init(canvas, null, { renderer: 'svg', width: look.width, height: look.panelHeight }),
    });
  }
}
