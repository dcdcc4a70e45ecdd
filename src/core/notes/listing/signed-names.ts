const LATIN = 'A-Za-z\\dＡ-Ｚａ-ｚ０-９';
/** `C++17` and `C#9` have one, and `a+b` and `page#top` do not. */
const SIGN_AFTER = `(?<![${LATIN}])[${LATIN}]+(?:[+＋]{2}|[+＋](?![${LATIN}])|[#＃♯](?![A-Za-z]))`;
/** `Node.js` and `ASP.NET` have one, and `so...what` and `example.net` do not. */
const DOT_BEFORE = `(?<!\\.)(?!(?<=\\w)\\.net\\b)[.．][A-Za-zＡ-Ｚａ-ｚ][${LATIN}]*`;
const SIGNED = new RegExp(`${SIGN_AFTER}|${DOT_BEFORE}`, 'g');
/** FTS5 ends a token at the narrow forms. No folded word has the wide ones. */
const WIDE: Record<string, string> = { '+': '＋', '#': '＃', '♯': '＃', '.': '．' };
/** Tells a name's token from a word. */
export const SIGN = /[＋＃．]/;

export interface SignedName {
  /** As the index holds it, beside the bare word. */
  token: string;
  start: number;
  end: number;
}

/** The names in a text that mean something else without their sign, such as `C++`, `F#` and `.NET`. */
export function signedNames(text: string): SignedName[] {
  if (!/[+＋#＃♯]|[.．]\S/.test(text)) return [];
  return [...text.matchAll(SIGNED)].map(({ 0: name, index }) => ({
    token: name
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\W/g, (sign) => WIDE[sign] ?? sign),
    start: index,
    end: index + name.length,
  }));
}
