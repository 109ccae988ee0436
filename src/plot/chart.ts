// Lays a figure out for ECharts, for files and for the viewer's page.

import type { EChartsOption } from 'echarts';
import { labelOf, numberText, outstandingRows, type Axis, type Figure } from './figure.js';

export interface Look {
  /** px */
  width: number;
  panelHeight: number;
  fontSize: number;
  ink: string;
  rule: string;
  paper: string;
  colours: string[];
}

/** Okabe and Ito's colours, which colour-blind readers tell apart. */
export const printLook: Look = {
  width: 720,
  panelHeight: 340,
  fontSize: 13,
  ink: '#222222',
  rule: '#e4e4e4',
  paper: '#ffffff',
  colours: ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#7f7f7f', '#6a3d9a'],
};

export const fontFamily = 'DejaVu Sans, sans-serif';
const mostPoints = 4000;
const mostInLegend = 24;

/** XML cannot hold control characters, even escaped. */
const printable = (text: string): string => text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ');

function powerOf(axis: Axis, lists: number[][]): number {
  let largest = 0;
  for (const list of lists)
    for (const value of list) if (Number.isFinite(value)) largest = Math.max(largest, Math.abs(value));
  const isHandy = largest === 0 || (largest >= 0.01 && largest < (axis.unit ? 1e4 : 1e6));
  return axis.log || isHandy ? 0 : 3 * Math.floor(Math.log10(largest) / 3);
}

function axisOption(axis: Axis, power: number, gap: number, { ink, rule, fontSize }: Look): object {
  return {
    type: axis.log ? 'log' : 'value',
    scale: true,
    name: printable(labelOf(axis, power)),
    nameLocation: 'middle',
    nameGap: gap * fontSize,
    nameTextStyle: { color: ink, fontSize },
    axisLine: { show: true, onZero: false, lineStyle: { color: ink } },
    axisTick: { show: true },
    axisLabel: {
      color: ink,
      fontSize: fontSize - 1,
      hideOverlap: true,
      formatter: (at: number) => numberText(at, 9),
    },
    splitLine: { lineStyle: { color: rule } },
  };
}

function roseOption({ x, panels: [{ y, curves }] }: Figure, top: number, look: Look): EChartsOption {
  const { ink, rule, fontSize, width } = look;
  const [radius, count] = [0.3 * width, curves[0].x.length];
  const text = { color: ink, fontSize: fontSize - 1 };
  return {
    polar: { center: [width / 2, top + radius + 30], radius },
    angleAxis: {
      type: 'category',
      data: curves[0].x.map((angle) => `${numberText(angle, 4)}°`),
      clockwise: false,
      startAngle: -180 / count,
      axisLabel: { ...text, interval: Math.ceil(count / 12) - 1 },
      axisTick: { show: false },
    },
    radiusAxis: {
      z: 3,
      splitNumber: 3,
      axisLabel: { ...text, formatter: (at: number) => numberText(at) },
      splitLine: { lineStyle: { color: rule } },
    },
    series: {
      type: 'bar',
      coordinateSystem: 'polar',
      data: curves[0].y,
      barCategoryGap: '4%',
      color: `${look.colours[0]}99`,
    },
    graphic: {
      type: 'text',
      left: 'center',
      bottom: 12,
      style: { text: printable(`${labelOf(y)}, by ${labelOf(x)}`), fill: ink, fontSize, fontFamily },
    },
  };
}

/** Gives the chart, and its height (px). */
export function chartOf(figure: Figure, look: Look): { option: EChartsOption; height: number } {
  const { width, fontSize, ink } = look;
  const { x, panels, title } = figure;
  let top = title ? 3.2 * fontSize : fontSize;
  const common: EChartsOption = {
    animation: false,
    backgroundColor: look.paper,
    color: look.colours,
    textStyle: { fontFamily },
    title: title
      ? {
          text: printable(title),
          left: 'center',
          top: 6,
          textStyle: { color: ink, fontSize: fontSize + 2, fontWeight: 'normal' },
        }
      : undefined,
  };
  if (figure.isRose)
    return { option: { ...common, ...roseOption(figure, top, look) }, height: top + 0.6 * width + 100 };

  const [left, right] = [6 * fontSize, 1.8 * fontSize];
  const xPower = powerOf(
    x,
    panels.flatMap(({ curves }) => curves.map((curve) => curve.x)),
  );
  const names = [
    ...new Set(
      panels.flatMap(({ curves }) => curves.flatMap((curve) => (curve.isReference ? [] : curve.name))),
    ),
  ];
  const parts = panels.map(({ y, curves }, index) => {
    const power = powerOf(
      y,
      curves.map((curve) => curve.y),
    );
    const listed =
      curves.length > 1 && curves.length <= mostInLegend ? curves.map(({ name }) => printable(name)) : [];
    // A legend wraps where its entries fill the width.
    let [lines, used] = [0, Infinity];
    for (const name of listed) {
      const size = 0.62 * fontSize * name.length + 52;
      if ((used += size) > width - left - right) [lines, used] = [lines + 1, size];
    }
    const legend = {
      data: listed,
      top,
      left,
      right,
      padding: 0,
      itemGap: 22,
      selectedMode: false,
      textStyle: { color: ink, fontSize: fontSize - 1 },
    };
    top += lines * (fontSize + 22) - (lines > 0 ? 12 : 0) + (lines > 0 ? 4 : 0);
    const height = Math.round(look.panelHeight / Math.min(panels.length, 4) ** 0.6);
    const grid = { top, left, right, height, outerBoundsMode: 'none' };
    top += height + (index === panels.length - 1 ? 4 : 2.8) * fontSize;
    let references = 0;
    const series = curves.map((curve) => {
      const rows = outstandingRows(curve.y, mostPoints);
      const place = (axis: Axis, value: number, by: number): number | string =>
        Number.isFinite(value) && !(axis.log && value <= 0) ? value / 10 ** by : '-';
      const color = curve.isReference ? ink : look.colours[names.indexOf(curve.name) % look.colours.length];
      const dashes = curve.isReference ? ['dashed', 'dotted', [8, 3, 2, 3]][references++ % 3] : 'solid';
      const isMarked = rows.length <= (curve.isReference ? 1 : 30);
      return {
        type: 'line',
        name: printable(curve.name),
        xAxisIndex: index,
        yAxisIndex: index,
        data: rows.map((row) => [place(x, curve.x[row], xPower), place(y, curve.y[row], power)]),
        symbol: isMarked ? 'circle' : 'none',
        symbolSize: 5,
        itemStyle: { color, opacity: Number(isMarked) },
        lineStyle: { color, type: dashes, width: curve.isReference ? 1.3 : 1.8 },
      };
    });
    const xAxis = {
      ...axisOption(x, xPower, 2.3, look),
      gridIndex: index,
      ...(index < panels.length - 1 && { name: '' }),
    };
    return { legend, grid, series, xAxis, yAxis: { ...axisOption(y, power, 4.2, look), gridIndex: index } };
  });
  const option = {
    ...common,
    legend: parts.map(({ legend }) => ({ ...legend, show: legend.data.length > 0 })),
    grid: parts.map(({ grid }) => grid),
    xAxis: parts.map(({ xAxis }) => xAxis),
    yAxis: parts.map(({ yAxis }) => yAxis),
    series: parts.flatMap(({ series }) => series),
  };
  return { option: option as EChartsOption, height: Math.ceil(top) };
}
