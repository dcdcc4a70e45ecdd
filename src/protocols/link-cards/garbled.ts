/** The later bytes of a character in UTF-8, read as windows-1252. */
const TAIL = '[\\u0080-\\u00BF€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]';
/** UTF-8 that a site has itself read as windows-1252: `cafÃ©`, `itâ€™s`, `Ð§Ð°Ð¹`. */
const MISREAD = `\\p{Ll}[ÂÃÄÅ]${TAIL}|[ÂÃ]${TAIL}\\p{Ll}|â€|ï¿½|(?:[Î-Ùà-í]${TAIL}{1,2}){2}`;
const GARBLED = new RegExp(`\\uFFFD|^[?\\s]+$|\\?{4} \\?{2}|${MISREAD}`, 'u');

/** Whether characters were lost or mistaken on the way. */
export function isGarbled(text: string): boolean {
  return GARBLED.test(text);
}
