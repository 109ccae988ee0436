/** Prints the head of a Markdown table. Returns a function that prints one row, as soon as it is known. */
export function startTable(
  title: string,
  headings: readonly string[],
): (...cells: (string | number)[]) => void {
  const widths = headings.map((heading) => Math.max(heading.length, 8));
  const printRow = (...cells: (string | number)[]): void => {
    console.log(`| ${cells.map((cell, column) => String(cell).padEnd(widths[column])).join(' | ')} |`);
  };
  console.log(`\n${title}\n`);
  printRow(...headings);
  printRow(...widths.map((width) => '-'.repeat(width)));
  return printRow;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((first, second) => first - second);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
