import { spawn, type ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import { hostname } from 'node:os';
import { extname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { faultTimeoutFromEnvironment } from '../scene/settings.js';
import { dismissAtExit } from './dismissal.js';
import { codeRoot, packageRoot } from '../engine/package-root.js';
import { newSecret } from './keys.js';
import { hostMeeting, type Invitation, type Seat } from './meeting.js';
import { nameRank } from './member.js';
import { makeSocketFolder, removeSocketFolder, socketIn } from './socket-folder.js';
import { RankLostError, type World } from './world.js';

/** What a worker reads from its standard input, as one line of JSON. */
export interface Summons {
  seat: Seat;
  invitation: Invitation;
}

/** How long dismissed workers have to end by themselves (ms). */
const timeToLeave = 2000;

/** A rank that kills a frozen one says why, which is the better reason. It has this long to arrive (ms). */
const timeForNews = 150;

function workerArguments(): string[] {
  const extension = extname(fileURLToPath(import.meta.url));
  const entry = fileURLToPath(new URL(`src/worker${extension}`, codeRoot));
  if (extension === '.js') return [entry];
  // Run from the sources. `npm test` has just compiled them, and those start in a third of the time.
  if (process.env.npm_lifecycle_event === 'test') return [join(packageRoot, 'dist/src/worker.js')];
  return ['--import', pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href, entry];
}

/** Worker processes on this machine, for one simulation. They never keep this process alive. */
class Workers {
  private readonly children: ChildProcess[] = [];
  private readonly exits: Promise<void>[] = [];
  private readonly folder = makeSocketFolder();
  private readonly meeting = new AbortController();
  private world: World | undefined;
  private readonly forget = dismissAtExit(() => this.kill());

  async start(size: number): Promise<World> {
    const seat: Seat = { rank: 0, size, faultTimeout: faultTimeoutFromEnvironment() };
    try {
      this.world = await hostMeeting(
        { ...seat, signal: this.meeting.signal },
        { bind: socketIn(this.folder, 0) },
        newSecret(),
        (invitation) => {
          for (let rank = 1; rank < size; rank++) this.spawn({ seat: { ...seat, rank }, invitation });
        },
      );
    } catch (error) {
      await this.end(0);
      throw error;
    }
    void this.world.ended.then((loss) => loss && this.kill());
    return this.world;
  }

  /** Resolves when all have gone. */
  async end(delay: number = timeToLeave): Promise<void> {
    this.world?.dismiss();
    const timer = setTimeout(() => this.kill(), delay);
    for (const child of this.children) child.ref();
    await Promise.all(this.exits);
    clearTimeout(timer);
    this.kill();
  }

  private kill(): void {
    for (const child of this.children) child.kill('SIGKILL');
    removeSocketFolder(this.folder);
    this.forget();
  }

  private spawn(summons: Summons): void {
    const { rank } = summons.seat;
    // In this process group, so that Ctrl-Z pauses all ranks together.
    const child = spawn(process.execPath, workerArguments(), { stdio: ['pipe', 'inherit', 'inherit'] });
    this.children.push(child);
    this.exits.push(
      new Promise((resolve) => {
        const report = (reason: string, isCertain: boolean): void => {
          this.meeting.abort(
            new RankLostError(nameRank(rank, { host: hostname(), pid: child.pid ?? 0 }), reason),
          );
          if (isCertain) setTimeout(() => this.world?.lose(rank, reason), timeForNews).unref();
          resolve();
        };
        child.on('error', (error) => report(`it could not be started (${error.message})`, true));
        // A worker that exits may be following the loss of another; the links will tell.
        child.on('exit', (code, signal) =>
          report(
            signal ? `it was killed by ${signal}` : `it exited with code ${String(code)}`,
            signal !== null,
          ),
        );
      }),
    );
    child.stdin.on('error', () => undefined).end(`${JSON.stringify(summons)}\n`);
    child.unref();
  }
}

export async function spawnWorld(size: number): Promise<{ world: World; release: () => Promise<void> }> {
  const workers = new Workers();
  return { world: await workers.start(size), release: () => workers.end() };
}
