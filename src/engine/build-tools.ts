import { accessSync, constants, existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join, resolve } from 'node:path';

/** A program that building the addon needs. */
export interface BuildTool {
  name: string;
  debianPackage: string;
  /** Undefined when the program is missing. */
  path: string | undefined;
}

export type BuildTools = Record<'compiler' | 'make' | 'python' | 'nodeGyp', BuildTool>;

const nodePrefix: string = dirname(dirname(process.execPath));

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Where the shell would find `command`. */
export function findProgram(command: string): string | undefined {
  const folders = command.includes('/') ? ['.'] : (process.env.PATH ?? '').split(delimiter);
  return folders.map((folder) => resolve(folder, command)).find(isProgram);
}

/** The program that `variable` chooses, as node-gyp and make read it, or else `command`. */
function findTool(command: string, variable: string): BuildTool {
  const chosen = process.env[variable]?.trim();
  if (!chosen) return { name: command, debianPackage: command, path: findProgram(command) };
  // The variable may carry arguments, as in CXX="ccache g++".
  const path = findProgram(chosen) ?? findProgram(chosen.split(/\s+/)[0]);
  return { name: `${chosen} (from ${variable})`, debianPackage: command, path };
}

/** The node-gyp that ships with npm: the one npm names, or that of this Node's npm, or of the npm on PATH. */
function findNodeGyp(): string | undefined {
  const named = process.env.npm_config_node_gyp;
  if (named?.endsWith('.js') && existsSync(named)) return named;
  for (const npm of [join(nodePrefix, 'lib/node_modules/npm/package.json'), findProgram('npm')]) {
    if (npm === undefined) continue;
    try {
      return createRequire(realpathSync(npm)).resolve('node-gyp/bin/node-gyp.js');
    } catch {
      // This npm is absent or has no node-gyp; try the next.
    }
  }
  return undefined;
}

export function findBuildTools(): BuildTools {
  return {
    compiler: findTool('g++', 'CXX'),
    make: findTool('make', 'MAKE'),
    python: findTool('python3', 'PYTHON'),
    nodeGyp: { name: "npm's node-gyp", debianPackage: 'npm', path: findNodeGyp() },
  };
}

export function missingTools(tools: BuildTools): BuildTool[] {
  return Object.values(tools).filter((tool) => tool.path === undefined);
}

/** The folder above include/node, when the running Node was installed with its headers. */
export function findNodeHeaders(): string | undefined {
  const header = join(nodePrefix, 'include/node/node_version.h');
  if (!existsSync(header)) return undefined;
  const major = /^#define NODE_MAJOR_VERSION (\d+)/m.exec(readFileSync(header, 'utf8'))?.[1];
  return major === process.versions.node.split('.')[0] ? nodePrefix : undefined;
}

/** The command that installs these packages on Debian and Ubuntu. */
export function installCommand(debianPackages: readonly string[]): string {
  return `${process.getuid?.() === 0 ? '' : 'sudo '}apt-get install ${debianPackages.join(' ')}`;
}
