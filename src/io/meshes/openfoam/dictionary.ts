import { show } from '../../../scene/check.js';
import type { Tokens } from './tokens.js';

/** A piece of an entry. An `unknown` one is a fault only if it is needed; `text` then says why. */
export type Item = { readonly line: number } & (
  | { readonly kind: 'word' | 'unknown'; readonly text: string }
  | { readonly kind: 'list'; readonly items: readonly Item[] }
  | { readonly kind: 'dictionary'; readonly entries: Dictionary }
);

export type Dictionary = Map<string, readonly Item[]>;

const deepest = 64;
const longestEntry = 10_000_000;

export const runBlockMesh: string = 'Run blockMesh, and read the case folder instead.';

function unquoted(token: string): string {
  return token.replace(/^"(.*)"$/s, '$1');
}

export function dictionaryIn(items: readonly Item[] | undefined): Dictionary | undefined {
  return items?.[0]?.kind === 'dictionary' ? items[0].entries : undefined;
}

/** The words of an entry, also those in its lists. */
export function wordsIn(items: readonly Item[] = []): string[] {
  return items.flatMap((item) =>
    item.kind === 'list' ? wordsIn(item.items) : item.kind === 'word' ? [item.text] : [],
  );
}

/** Reads OpenFOAM's dictionary syntax, and expands macros where they stand. */
export class DictionaryReader {
  /** The dictionaries that are open, outermost first. */
  private readonly scopes: Dictionary[] = [];
  private depth: number = 0;

  constructor(private readonly tokens: Tokens) {}

  /** $name, ${name}, $outer.inner or $outer/inner; $:name, $!name and $/name from the top; $../name and $..name from above. */
  private lookUp(macro: string): readonly Item[] | undefined {
    const path = macro.replace(/^\$\{(.*)\}$|^\$(.*)$/s, '$1$2');
    const direct = this.scopes.findLast((scope) => scope.has(path));
    if (direct) return direct.get(path);
    const [prefix] = /^(?:[:!/]|(?:\.\.\/)+|\.+)?/.exec(path) ?? [''];
    const [first, ...rest] = path.slice(prefix.length).split(/[./]/);
    const levelsUp = prefix.startsWith('../') ? prefix.length / 3 : prefix.length - 1;
    const scope =
      prefix === ''
        ? this.scopes.findLast((candidate) => candidate.has(first))
        : this.scopes.at(prefix.startsWith('.') ? -1 - levelsUp : 0);
    return rest.reduce((items, name) => dictionaryIn(items)?.get(name), scope?.get(first));
  }

  /** Passes over the argument of a directive: one token, or all up to a closing bracket. */
  private skipArgument(): void {
    let open = 0;
    do {
      const token = this.tokens.next('the end of a directive');
      if (token === '{' || token === '(') open++;
      if (token === '}' || token === ')') open--;
    } while (open > 0);
  }

  /** The items up to `end`. */
  items(end: string): Item[] {
    const { scanner } = this.tokens;
    const items: Item[] = [];
    for (;;) {
      const token = this.tokens.next(`'${end}'`);
      const { line } = scanner;
      if (token === end) return items;
      if (token === '(' || token === '[') {
        items.push({ kind: 'list', line, items: this.nested(() => this.items(token === '(' ? ')' : ']')) });
      } else if (token === '{') items.push({ kind: 'dictionary', line, entries: this.entries('}') });
      else if (/^[)\]};]$/.test(token)) {
        // A semicolon after a dictionary in a list does no harm.
        if (token !== ';' || items.at(-1)?.kind !== 'dictionary') throw scanner.unexpected(token, `'${end}'`);
      } else if (token.startsWith('#')) {
        if (token !== '#{') this.skipArgument();
        items.push({ kind: 'unknown', line, text: `${token} is not evaluated. ${runBlockMesh}` });
      } else if (token.startsWith('$')) {
        const text = `${show(token)} is not a macro that is defined above. Define it. ${runBlockMesh}`;
        for (const item of this.lookUp(token) ?? [{ kind: 'unknown', line, text }]) items.push(item);
        if (items.length > longestEntry) throw scanner.error(`an entry passes ${longestEntry} items.`);
      } else items.push({ kind: 'word', line, text: unquoted(token) });
    }
  }

  private nested<Result>(read: () => Result): Result {
    if (++this.depth > deepest) throw this.tokens.scanner.error(`brackets nest deeper than ${deepest}.`);
    const result = read();
    this.depth--;
    return result;
  }

  private readEntry(key: string, entries: Dictionary): void {
    const { tokens } = this;
    const { scanner } = tokens;
    if (key.startsWith('#')) throw scanner.error(`${key} is not evaluated. ${runBlockMesh}`);
    if (/^[()[\]{}]$/.test(key)) throw scanner.unexpected(key, 'a keyword');
    if (key.startsWith('$')) {
      const other = dictionaryIn(this.lookUp(key));
      if (!other)
        throw scanner.error(`${show(key)} is not a dictionary that is defined above. ${runBlockMesh}`);
      for (const [name, items] of other) entries.set(name, items);
    } else if (tokens.peek() === '{') {
      tokens.expect('{');
      // A dictionary that is given again adds to the first.
      const inner = new Map(dictionaryIn(entries.get(unquoted(key))));
      entries.set(unquoted(key), [{ kind: 'dictionary', line: scanner.line, entries: inner }]);
      this.entries('}', inner);
    } else entries.set(unquoted(key), this.items(';'));
  }

  /** The entries up to `end`, which is '' for the end of the file. */
  entries(end: string, entries: Dictionary = new Map()): Dictionary {
    this.scopes.push(entries);
    this.nested(() => {
      while (this.tokens.peek() !== end) {
        const key = this.tokens.next(`'${end}'`);
        if (key !== ';') this.readEntry(key, entries);
      }
    });
    if (end !== '') this.tokens.expect(end);
    this.scopes.pop();
    return entries;
  }
}
