/** UTF-16 and UTF-32 show in the first bytes: by a mark, or by the zeros beside ASCII letters. */
export function wideEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  if (/^(fffe0000|0000feff)/.test(start)) return start.startsWith('ff') ? 'utf-32le' : 'utf-32be';
  if (/^(fffe|(?!00)..00(?!00)..00)/.test(start)) return 'utf-16le';
  return /^(feff|00(?!00)..00(?!00)..)/.test(start) ? 'utf-16be' : undefined;
}
