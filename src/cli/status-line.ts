const eraseLine = '\r\x1b[K';

/**
 * The last line of a terminal, on stderr. It gives way to anything else that is printed. It changes no
 * terminal mode, so nothing needs restoring when a signal ends the process.
 */
class StatusLine {
  readonly isAvailable: boolean = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private readonly write: (text: string) => boolean = process.stderr.write.bind(process.stderr);
  private isShown = false;
  /** Other output has left a line unfinished, which drawing would erase. */
  private isMidLine = false;

  /** Starts to watch what else is printed. Call it once, before `show`. */
  attach(): void {
    this.giveWayTo(process.stdout);
    this.giveWayTo(process.stderr);
  }

  show(text: string): void {
    if (this.isMidLine) return;
    this.write(eraseLine + text.slice(0, (process.stderr.columns || 80) - 1));
    this.isShown = true;
  }

  clear(): void {
    if (this.isShown) this.write(eraseLine);
    this.isShown = false;
  }

  private giveWayTo(stream: NodeJS.WriteStream): void {
    const write = stream.write.bind(stream) as (chunk: string | Uint8Array, ...rest: unknown[]) => boolean;
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      this.clear();
      if (stream.isTTY && chunk.length > 0) this.isMidLine = chunk.at(-1) !== '\n' && chunk.at(-1) !== 0x0a;
      return write(chunk, ...rest);
    };
  }
}

export const statusLine: StatusLine = new StatusLine();
