import { gzipSync } from 'node:zlib';

/** A text as editors and other systems save it. */
export function savedForms(text: string): [string, string | Uint8Array][] {
  return [
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['a UTF-8 mark', `\ufeff${text}`],
    ['UTF-16LE', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['empty rows', text.replaceAll('\n', ' \n\n')],
    ['tabs', text.replaceAll(' ', '\t')],
    ['gzip', gzipSync(text)],
  ];
}
