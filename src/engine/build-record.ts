import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { packageRoot } from './package-root.js';

/** What a build was made from. */
export interface BuildRecord {
  platform: string;
  /** The hash of each source file, by its path in the package. */
  sources: Record<string, string>;
  /** When the sources were read (ms since 1970). */
  readAt: number;
  finished: boolean;
}

export function listFiles(folder: string): string[] {
  return readdirSync(join(packageRoot, folder), { withFileTypes: true })
    .filter((entry) => !entry.name.startsWith('.'))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? listFiles(path) : [path];
    });
}

function hashFile(path: string): string {
  return createHash('sha256')
    .update(readFileSync(join(packageRoot, path)))
    .digest('base64');
}

/** The record of a build that starts now. */
export function describeSources(paths: string[]): BuildRecord {
  const readAt = Date.now();
  const sources = Object.fromEntries(paths.map((path) => [path, hashFile(path)]));
  return { platform: `${process.platform}-${process.arch}`, sources, readAt, finished: false };
}

export function readRecord(folder: string): BuildRecord | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, 'record.json'), 'utf8')) as BuildRecord;
  } catch {
    return undefined;
  }
}

export function writeRecord(folder: string, record: BuildRecord): void {
  writeFileSync(join(folder, 'record.json'), JSON.stringify(record));
}

export function isCurrent(last: BuildRecord | undefined, now: BuildRecord): boolean {
  return (
    last?.finished === true && last.platform === now.platform && isDeepStrictEqual(last.sources, now.sources)
  );
}

/** Make goes by file times, so it would miss a changed file that was copied in with an old time. */
export function canReuseObjects(last: BuildRecord | undefined, now: BuildRecord): boolean {
  if (last?.platform !== now.platform) return false;
  return Object.keys(now.sources).every(
    (path) =>
      !(path in last.sources) ||
      last.sources[path] === now.sources[path] ||
      statSync(join(packageRoot, path)).mtimeMs >= last.readAt,
  );
}
