const blockLength = 16384;

/** A list of numbers that grows in blocks, so that it is copied only once. */
export class NumberList {
  private readonly blocks: Float64Array[] = [];
  private last: Float64Array = new Float64Array(0);
  length: number = 0;

  push(value: number): void {
    const offset = this.length++ % blockLength;
    if (offset === 0) this.blocks.push((this.last = new Float64Array(blockLength)));
    this.last[offset] = value;
  }

  /** Empties the list into an array. */
  take(): Float64Array {
    const values = new Float64Array(this.length);
    this.blocks.forEach((block, index) => {
      const start = index * blockLength;
      values.set(block.subarray(0, this.length - start), start);
    });
    this.blocks.length = this.length = 0;
    return values;
  }
}
