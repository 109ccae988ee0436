import { isSpace, type Scanner } from '../scanner.js';

const punctuation = new Set([...Buffer.from('(){}[];')]);
const [quote, hash, dollar, star, slash, backslash, openBrace, closeBrace] = Buffer.from('"#$*/\\{}');

/** The words, strings and punctuation of an OpenFOAM file, without its comments. */
export class Tokens {
  constructor(readonly scanner: Scanner) {}

  private skipPast(mark: string): void {
    const { scanner } = this;
    const end = scanner.bytes.indexOf(mark, scanner.at + 2);
    if (end < 0) throw scanner.truncated(`the closing ${mark}`);
    scanner.advance(end + mark.length);
  }

  private commentAt(at: number): boolean {
    const { bytes } = this.scanner;
    return bytes[at] === slash && (bytes[at + 1] === slash || bytes[at + 1] === star);
  }

  /** The first character of the next token, or '' at the end of the file. */
  peek(): string {
    const { scanner } = this;
    while (scanner.more()) {
      if (!this.commentAt(scanner.at)) return String.fromCharCode(scanner.bytes[scanner.at]);
      if (scanner.bytes[scanner.at + 1] === star) this.skipPast('*/');
      else scanner.at = scanner.lineEnd();
    }
    return '';
  }

  /** A string keeps its quotes. Code between #{ and #} comes as "#{". */
  next(what: string): string {
    const { scanner } = this;
    const { bytes } = scanner;
    if (this.peek() === '') throw scanner.truncated(what);
    const first = bytes[scanner.at];
    let end = scanner.at + 1;
    if (first === hash && bytes[end] === openBrace) {
      this.skipPast('#}');
      return '#{';
    }
    if (first === quote || (first === dollar && bytes[end] === openBrace)) {
      for (let depth = 0; ; end++) {
        if (end >= bytes.length) throw scanner.truncated('the end of a string or a macro');
        if (bytes[end] === backslash) end++;
        else if (first === dollar && bytes[end] === openBrace) depth++;
        else if (first === quote ? bytes[end] === quote : bytes[end] === closeBrace && --depth === 0) break;
      }
      const start = scanner.at;
      scanner.advance(end + 1);
      return bytes.toString('utf8', start, Math.min(end + 1, start + 1024));
    }
    if (!punctuation.has(first)) {
      for (; end < bytes.length; end++) {
        const byte = bytes[end];
        if (isSpace(byte) || punctuation.has(byte) || byte === quote || this.commentAt(end)) break;
      }
    }
    return scanner.take(end);
  }

  expect(token: string): void {
    const found = this.next(`'${token}'`);
    if (found !== token) throw this.scanner.unexpected(found, `'${token}'`);
  }
}
