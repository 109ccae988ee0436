import { subscribe } from 'node:diagnostics_channel';
import cliProgress from 'cli-progress';
import { progressChannel, type Progress } from '../engine/channels.js';
import { onEnding } from './ending.js';
import { Pace, type Work } from './pace.js';
import { statusLine } from './status-line.js';

/** Seconds of stepping before the first report, and between reports. */
const schedules = {
  terminal: { first: 0.2, interval: 0.1 },
  plain: { first: 1, interval: 10 },
} as const;

const barWidth = 10;
const barStyle: cliProgress.Options = {
  barsize: barWidth,
  barCompleteString: '█'.repeat(barWidth),
  barIncompleteString: '░'.repeat(barWidth),
  barGlue: '',
};

/**
 * Shows the progress of runs on stderr, as a bar in a terminal and as plain lines elsewhere, and their sum at
 * exit. Reports follow the clock, so many short runs print no more than one long one.
 */
export function reportProgress(): void {
  const pace = new Pace();
  const schedule = statusLine.isAvailable ? schedules.terminal : schedules.plain;
  let due: number = schedule.first;
  let simulatedTime = 0;
  if (statusLine.isAvailable) statusLine.attach();

  subscribe(progressChannel.name, (message: unknown) => {
    const progress = message as Progress;
    pace.add(progress, performance.now() / 1000);
    simulatedTime = progress.time;
    if (progress.phase === 'start' || pace.total.seconds < due || pace.total.steps === 0) return;
    due = pace.total.seconds + schedule.interval;
    const text = describe(progress, pace);
    if (!statusLine.isAvailable) process.stderr.write(`${text}\n`);
    else if (progress.fraction === undefined) statusLine.show(text);
    else statusLine.show(`${cliProgress.Format.BarFormat(progress.fraction, barStyle)} ${text}`);
  });

  onEnding((succeeded: boolean) => {
    statusLine.clear();
    const { total } = pace;
    if (!succeeded || total.steps === 0) return;
    process.stderr.write(
      `Ran ${total.steps.toLocaleString('en-US')} ${total.steps === 1 ? 'step' : 'steps'} ` +
        `to t = ${formatSimulatedTime(simulatedTime)} in ${formatDuration(total.seconds)}: ${formatSpeed(total)}\n`,
    );
  });
}

function describe(progress: Progress, pace: Pace): string {
  const { secondsLeft } = pace;
  return [
    progress.fraction === undefined ? '' : `${Math.floor(100 * progress.fraction)}% `,
    `t = ${formatSimulatedTime(progress.time)}, ${formatSpeed(pace.recent)}`,
    secondsLeft === undefined ? '' : `, ${formatDuration(Math.ceil(secondsLeft))} left`,
  ].join('');
}

function formatSimulatedTime(time: number): string {
  return `${time.toPrecision(4)} s`;
}

function formatSpeed({ steps, sphereSteps, seconds }: Work): string {
  return `${formatCount(steps / seconds)} steps/s, ${formatCount(sphereSteps / seconds)} sphere-steps/s`;
}

function formatCount(count: number): string {
  return count.toLocaleString('en-US', { notation: 'compact', maximumSignificantDigits: 3 });
}

function formatDuration(seconds: number): string {
  if (seconds < 10) return `${Number(seconds.toPrecision(2))} s`;
  const whole = Math.round(seconds);
  if (whole < 120) return `${whole} s`;
  const minutes = Math.round(whole / 60);
  return minutes < 120 ? `${minutes} min` : `${(minutes / 60).toFixed(1)} h`;
}
