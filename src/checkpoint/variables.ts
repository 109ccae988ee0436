// A resumed script skips the callbacks of the steps already made, so what they did to its variables is lost.
// JavaScript cannot set a closure's variables, but V8's inspector can read them, and so the loss can be refused.

import { createHash, type Hash } from 'node:crypto';
import type { Debugger, Runtime, Session } from 'node:inspector';
import { createRequire } from 'node:module';
import { types } from 'node:util';
import { codeRoot } from '../engine/package-root.js';
import { isPlainObject } from './encoding.js';

interface Scope {
  description: string;
  object: object;
}

/** Of a variable that holds more values than this, only the first are looked at. */
const mostValues = 10_000;
const mostBytes = 2 ** 20;

/** The inspector reaches our values through this global, which exists only during a look. */
const hatch = 'scree:variables';

let session: Session | undefined;
const functionsSeen = new WeakMap<object, boolean>();
/** By the inspector's id of each file. */
const addresses = new Map<string, string>();
const library: string[] = ['src/', 'couplers/'].map((folder) => new URL(folder, codeRoot).href);

/** Within one thread the inspector answers at once. It opens no port. */
function ask(method: string, parameters: object): unknown {
  if (!session) {
    session = new (
      createRequire(import.meta.url)('node:inspector') as { Session: new () => Session }
    ).Session();
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }: { params: Debugger.ScriptParsedEventDataType }) =>
      addresses.set(params.scriptId, params.url),
    );
  }
  let answer: unknown;
  session.post(method, parameters, (_, result) => (answer = result));
  return answer;
}

function look(callback: object): { script: string | undefined; scopes: Scope[] } {
  const passed = { callback, scopes: [] as Scope[] };
  const [reach, objectGroup] = [`globalThis['${hatch}']`, hatch];
  Reflect.set(globalThis, hatch, passed);
  const { result } = ask('Runtime.evaluate', {
    expression: `${reach}.callback`,
    objectGroup,
  }) as Runtime.EvaluateReturnType;
  const { internalProperties = [] } = ask('Runtime.getProperties', {
    objectId: result.objectId,
    ownProperties: true,
  }) as Runtime.GetPropertiesReturnType;
  const internal = (name: string): Runtime.RemoteObject | undefined =>
    internalProperties.find((property) => property.name === `[[${name}]]`)?.value;
  const objectId = internal('Scopes')?.objectId;
  if (objectId) {
    ask('Runtime.callFunctionOn', {
      objectId,
      functionDeclaration: `function () { ${reach}.scopes = this; }`,
    });
  }
  ask('Runtime.releaseObjectGroup', { objectGroup });
  Reflect.deleteProperty(globalThis, hatch);
  return {
    script: (internal('FunctionLocation')?.value as { scriptId: string } | undefined)?.scriptId,
    scopes: Array.from(passed.scopes).filter(({ description }) => description !== 'Global'),
  };
}

function isInUserFile(callback: object): boolean {
  const { script } = look(callback);
  if (script === undefined) return false;
  if (!addresses.has(script)) {
    addresses.set(script, '');
    // Turning the debugger on lists the files.
    ask('Debugger.enable', {});
    ask('Debugger.disable', {});
  }
  const address = addresses.get(script) ?? '';
  return (
    address.startsWith('file:') &&
    !library.some((folder) => address.startsWith(folder)) &&
    !address.includes('/node_modules/')
  );
}

/** Whether the value is a function or class of the user's, and not of Node or a package. */
function isOwn(value: unknown): boolean {
  if (typeof value !== 'function') return false;
  if (!functionsSeen.has(value)) functionsSeen.set(value, isInUserFile(value));
  return functionsSeen.get(value) === true;
}

/** Without calling getters. */
function* contents(value: object): Iterable<unknown> {
  if (Array.isArray(value) || value instanceof Set || value instanceof Map) {
    yield Array.isArray(value) ? value.length : value.size;
    yield* value as Iterable<unknown>;
    return;
  }
  for (const key of Object.keys(value)) yield* [key, Object.getOwnPropertyDescriptor(value, key)?.value];
}

/** A digest of each variable that the callbacks, or the user's functions that they name, can reach. */
function fingerprint(callbacks: readonly object[], memory: object): Map<string, string> {
  const isData = (value: object): boolean =>
    [Array, Map, Set].some((kind) => value instanceof kind) ||
    (isPlainObject(value) ? !types.isModuleNamespaceObject(value) : isOwn(value.constructor));
  const functions = new Set(callbacks);
  const seen = new Set<unknown>();

  const digest = (root: unknown, hash: Hash, room: number): void => {
    const values = [root];
    for (const value of values) {
      if (typeof value === 'function') {
        if (isOwn(value)) functions.add(value);
      } else if (typeof value !== 'object' || value === null) hash.update(`${String(value)},`);
      else if (!seen.has(value)) {
        seen.add(value);
        if (ArrayBuffer.isView(value)) {
          hash.update(new Uint8Array(value.buffer, value.byteOffset, Math.min(value.byteLength, mostBytes)));
        } else if (isData(value)) {
          for (const entry of contents(value)) if (values.push(entry) > room) break;
        }
      }
    }
  };

  // What is in the memory is saved, by whatever name the script knows it.
  digest(memory, createHash('sha256'), Infinity);
  const hashes = new Map<string, Hash>();
  for (const callback of functions) {
    for (const [name, value] of look(callback).scopes.flatMap(({ object }) => Object.entries(object))) {
      const hash = hashes.get(name) ?? createHash('sha256');
      hashes.set(name, hash);
      digest(value, hash, mostValues);
    }
  }
  return new Map([...hashes].map(([name, hash]) => [name, hash.digest('hex')]));
}

/** Returns a function that names the callbacks' variables that have changed since now. */
export function watchVariables(callbacks: readonly object[], memory: object): () => string[] {
  if (callbacks.length === 0 || !process.features.inspector) return () => [];
  const before = fingerprint(callbacks, memory);
  return () =>
    [...fingerprint(callbacks, memory)].flatMap(([name, digest]) =>
      before.has(name) && before.get(name) !== digest ? [name] : [],
    );
}
