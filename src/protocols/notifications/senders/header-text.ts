/** A line as mail and ntfy read it in a header (RFC 2047). Text that only looks encoded is encoded too, to stay text. */
export function headerText(line: string): string {
  if (/^[ -~]*$/.test(line) && !line.includes('=?')) return line;
  // An encoded word holds whole characters, and at most 45 bytes of them.
  const parts = line.match(/.{1,11}/gsu) ?? [];
  return parts.map((part) => `=?UTF-8?B?${Buffer.from(part).toString('base64')}?=`).join(' ');
}
