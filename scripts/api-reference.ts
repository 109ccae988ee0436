// Writes docs/api/ from the declarations in dist/: a page for each entry of the package, with all that it exports and the
// types that those name. With --check it only compares, so the pages are also the report of the public API.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import ts from 'typescript';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8')) as {
  exports: Record<string, { types?: string }>;
};
const entries = Object.entries(exports).flatMap(([path, { types }]) =>
  types ? [{ name: `scree${path.slice(1)}`, types }] : [],
);
const program = ts.createProgram(
  entries.map(({ types }) => types),
  { module: ts.ModuleKind.NodeNext, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter();

const resolved = (symbol: ts.Symbol): ts.Symbol =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const isOurs = (node: ts.Node): boolean => !node.getSourceFile().fileName.includes('node_modules');
const exportsOf = (module: ts.Symbol): ts.Symbol[] =>
  checker.getExportsOfModule(module).sort((a, b) => (a.name < b.name ? -1 : 1));

function statementsOf(symbol: ts.Symbol): ts.Node[] {
  return (symbol.declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter((node) => isOurs(node) && ts.isStatement(node));
}

function textOf(symbol: ts.Symbol): string {
  const code = statementsOf(symbol)
    .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()))
    .join('\n')
    .replace(/^(export )?(declare )?/gm, '')
    .replace(/(^ *\/\*\*(?:(?!\*\/)[^])*\*\/\n)?^ *(#private|private (?!constructor).*);\n/gm, '')
    .replace(/import\("[^"]*"\)\./g, '')
    .replace(/^( {4})+/gm, (indent) => indent.slice(indent.length / 2));
  return `\`\`\`ts\n${code}\n\`\`\`\n`;
}

/** Each is on the page that exports it, or else on the first that needs it. */
const placed = new Set<ts.Symbol>();

function listed(module: ts.Symbol, prefix: string = ''): [string, ts.Symbol][] {
  return exportsOf(module).flatMap((each): [string, ts.Symbol][] => {
    const symbol = resolved(each);
    return symbol.flags & ts.SymbolFlags.ValueModule
      ? listed(symbol, `${each.name}.`)
      : [[prefix + each.name, symbol]];
  });
}

function namedBy(symbols: ts.Symbol[]): ts.Symbol[] {
  const found = [...symbols];
  const visit = (node: ts.Node): void => {
    const named = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    const symbol = named && resolved(named);
    if (symbol && !placed.has(symbol) && statementsOf(symbol).length > 0) found.push(symbol);
    if (symbol) placed.add(symbol);
    // The type arguments of a base class serve its hidden members.
    if (ts.isExpressionWithTypeArguments(node) && ts.isClassDeclaration(node.parent.parent))
      visit(node.expression);
    else ts.forEachChild(node, visit);
  };
  for (const symbol of found) statementsOf(symbol).forEach(visit);
  return found.slice(symbols.length).sort((a, b) => (a.name < b.name ? -1 : 1));
}

const modules = entries.map(({ name, types }) => {
  const file = program.getSourceFile(types);
  const module = file && checker.getSymbolAtLocation(file);
  if (!module) throw new Error(`There is no ${types}. Run node scripts/setup.js package.`);
  const own = listed(module);
  for (const [, symbol] of own) placed.add(symbol);
  return { name, file: `${name.replace('scree/', '')}.md`, own };
});

const pages = modules.map(({ name, file, own }) => {
  const others = namedBy(own.map(([, symbol]) => symbol));
  const sections = own.map(([title, symbol]) => `## ${title}\n\n${textOf(symbol)}`);
  if (others.length > 0) sections.push('## Types that are not exported\n', ...others.map(textOf));
  return [file, [`# ${name}\n`, ...sections].join('\n')];
});
const index = modules.map(({ name, file }) => `- [${name}](${file})\n`).join('');
pages.push([
  'README.md',
  `# API reference\n\n\`npm run format\` writes these pages from the source.\n\n${index}`,
]);

mkdirSync('docs/api', { recursive: true });
for (const [file, text] of pages) {
  const path = `docs/api/${file}`;
  if (!process.argv.includes('--check')) writeFileSync(path, text);
  else if (!existsSync(path) || readFileSync(path, 'utf8') !== text) {
    console.error(
      `The public API differs from ${path}. If that is meant and breaks no program, run npm run format.`,
    );
    process.exitCode = 1;
  }
}
