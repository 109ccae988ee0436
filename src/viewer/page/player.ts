// Follows the server's status and the user's controls.

import { numberText } from '../../plot/figure.js';
import type { Picture, Point, Series, Status } from '../../pictures/picture.js';
import { offerChoices, readSettings } from './controls.js';
import { element, input } from './elements.js';
import { Plots } from './plots.js';
import { get, post } from './requests.js';
import { View } from './view.js';

const pause = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

function describe({ time, step, total, grains }: Picture): void {
  const [shown, all] = [grains.points.length / 3, total].map((count) => count.toLocaleString('en-US'));
  element('count').textContent = shown === all ? `${all} grains` : `${shown} of ${all} grains shown`;
  element('clock').textContent =
    `t = ${numberText(time)} s${step === undefined ? '' : ` · step ${step.toLocaleString('en-US')}`}`;
}

export class Player {
  private readonly view = new View([0.16, 0.18, 0.22]);
  private readonly plots = new Plots();
  private status: Status = { title: '', state: 'saved', frames: [] };
  /** Undefined follows the latest. */
  private chosen: number | undefined;
  private isPlaying = false;
  private isBusy = false;
  private isResting = false;
  private stale = { view: false, series: false };

  constructor(private readonly report: (error?: unknown) => void) {
    const events = new EventSource('status');
    events.onmessage = ({ data }) => this.follow(JSON.parse(data as string) as Status);
    events.onerror = () => this.showState('disconnected');

    const change = (action: () => unknown) => (): void => {
      action();
      void this.update();
    };
    element('settings').oninput = ({ target }) => {
      if (target === element('colour')) input('low').value = input('high').value = '';
      // Chains are inside the grains.
      if (target === element('chains')) input('grains').checked = !input('chains').checked;
      void this.update();
    };
    element('settings').onsubmit = (event) => event.preventDefault();
    for (const button of element('views').querySelectorAll('button'))
      button.onclick = change(() => this.view.lookFrom(button.value.split(',').map(Number) as Point));
    element('slider').oninput = change(() => this.choose(input('slider').valueAsNumber));
    element('play').onclick = change(() => {
      this.isPlaying = !this.isPlaying;
      if (this.isPlaying && this.chosen === undefined) this.choose(0);
    });
    const steer = (route: string, query?: { steps: string }): void => {
      this.chosen = undefined;
      post(route, query).catch(report);
    };
    element('pause').onclick = () => steer(this.status.state === 'paused' ? 'resume' : 'pause');
    element('step').onclick = () => steer('step', { steps: input('steps').value });

    // A press that has not turned the scene is a click.
    const stage = element('stage');
    let pressed = [0, 0];
    stage.addEventListener('pointerdown', ({ clientX, clientY }) => (pressed = [clientX, clientY]), true);
    stage.addEventListener(
      'pointerup',
      ({ clientX, clientY }) => {
        const { left, top } = stage.getBoundingClientRect();
        if (Math.hypot(clientX - pressed[0], clientY - pressed[1]) < 4)
          change(() => this.view.inspectAt(clientX - left, clientY - top))();
      },
      true,
    );
  }

  private get place(): number {
    return this.status.frames.findLastIndex(({ key }) => key <= (this.chosen ?? Infinity));
  }

  private choose(place: number): void {
    this.chosen = this.status.frames.slice(0, -1).at(place)?.key;
  }

  private showState(state: string): void {
    element('state').textContent = element('state').dataset.state = state;
    element('steering').hidden = state !== 'running' && state !== 'paused';
    element('pause').textContent = state === 'paused' ? 'Resume' : 'Pause';
  }

  private follow(status: Status): void {
    this.status = status;
    element('title').textContent = status.title;
    document.title = `${status.title} · scree`;
    this.showState(status.state);
    input('slider').max = String(Math.max(0, status.frames.length - 1));
    input('slider').value = String(this.place);
    this.stale.series = true;
    if (!this.isResting) void this.update();
  }

  private async update(): Promise<void> {
    this.stale.view = true;
    if (this.isBusy) return;
    this.isBusy = true;
    const started = performance.now();
    while (this.stale.view && this.place >= 0) {
      this.stale.view = false;
      try {
        await this.draw();
        this.report();
      } catch (error) {
        this.isPlaying = false;
        this.report(error);
      }
      if (this.isPlaying) {
        await pause(60);
        this.choose(this.place + 1);
        [this.isPlaying, this.stale.view] = [this.chosen !== undefined, true];
      }
      element('play').textContent = this.isPlaying ? 'Stop' : 'Play';
    }
    this.isBusy = false;
    if (this.status.state === 'running' && !this.isResting) await this.rest(performance.now() - started);
  }

  /** The browser may share its cores with the run, so it follows one for only a small part of the time. */
  private async rest(worked: number): Promise<void> {
    this.isResting = true;
    const end = performance.now() + Math.min(60_000, 15 * worked);
    while (performance.now() < end && this.status.state === 'running') await pause(100);
    this.isResting = false;
    if (this.stale.series) void this.update();
  }

  private async draw(): Promise<void> {
    const { view, place } = this;
    input('slider').value = String(place);
    const series = this.stale.series ? get<Series[]>('series') : undefined;
    this.stale.series = false;
    const [fresh] = await Promise.all([series, view.load(this.status.frames[place].key)]);
    if (!view.picture) return;
    if (!view.box) view.lookFrom([0.6, -1, 0.5]);
    offerChoices(view.picture);
    await view.draw(readSettings());
    describe(view.picture);
    this.plots.show(fresh, view.picture.time);
  }
}
