// Pelican is set up in Python. It is never run: only what it spells out in plain values is read.

import type { Value, ValueObject } from '../../../../../core/notes/properties.js';
import { MAX_FRONT_MATTER_BYTES } from '../../../limits.js';

const TOKEN =
  /#.*|\\\n|(?:\b[a-z]{1,2})?(?:'''[\s\S]*?(?:'''|$)|"{3}[\s\S]*?(?:"{3}|$)|'(?:\\.|[^'\\\n])*'?|"(?:\\.|[^"\\\n])*"?)|[\w.]+|\n[ \t]*|\S/gi;
const STRING = /^([ur]*)('''|"{3}|'|")([\s\S]*)\2$/i;
const AS_JSON = new Map(Object.entries({ '(': '[', ')': ']', True: 'true', False: 'false', None: 'null' }));

/** The tokens of each statement. One that is indented begins with an empty token. */
function statementsOf(source: string): string[][] {
  const statements: string[][] = [[]];
  let depth = 0;
  for (const [token] of source.matchAll(TOKEN)) {
    if (/^[([{]$/.test(token)) depth++;
    if (/^[)\]}]$/.test(token)) depth--;
    if (!/^(#|\\?\n)/.test(token)) statements.at(-1)?.push(token);
    else if (token.startsWith('\n') && depth <= 0) statements.push(token === '\n' ? [] : ['']);
  }
  return statements;
}

function tokenAsJson(token: string, known: Map<string, Value>): string {
  const [, prefix = '', quote, text = ''] = STRING.exec(token) ?? [];
  if (quote) return JSON.stringify(/r/i.test(prefix) ? text : text.replace(/\\(["'\\])/g, '$1'));
  return AS_JSON.get(token) ?? (known.has(token) ? JSON.stringify(known.get(token)) : token);
}

/** Python's plain values are nearly JSON. Anything else is kept as `{ computed: its source }`. */
function literalOf(tokens: string[], known: Map<string, Value>): Value {
  let json = '';
  let last = '';
  for (const token of tokens) {
    const piece = tokenAsJson(token, known);
    if (piece === '+' && last.startsWith('"')) continue;
    const isJoined = piece.startsWith('"') && last.startsWith('"');
    const isAfterLastComma = last === ',' && /^[\]}]$/.test(piece);
    json = (isJoined || isAfterLastComma ? json.slice(0, -1) : json) + (isJoined ? piece.slice(1) : piece);
    last = piece;
    if (json.length > MAX_FRONT_MATTER_BYTES) break;
  }
  try {
    // A tuple needs no brackets.
    const values = JSON.parse(`[${json.replace(/,$/, '')}]`);
    return values.length === 1 && last !== ',' ? values[0] : values;
  } catch {
    return { computed: tokens.join(' ') };
  }
}

/** What a program sets its names in capitals to. One that it changes in any other way counts as computed. */
export function assignmentsIn(source: string): ValueObject {
  const known = new Map<string, Value>();
  const changes = new Map<string, string>();
  for (const tokens of statementsOf(source.slice(0, MAX_FRONT_MATTER_BYTES))) {
    const names: string[] = [];
    while (/^[A-Z][A-Z\d_]*$/.test(tokens[0] ?? '') && tokens[1] === '=') names.push(tokens.splice(0, 2)[0] ?? '');
    const value = names.length > 0 ? literalOf(tokens, known) : null;
    for (const name of names) known.set(name, value);
    const changed = names.length === 0 && /^[A-Z][A-Z\d_]*/.exec(tokens[0] || tokens[1] || '')?.[0];
    if (changed) changes.set(changed, `${changes.get(changed) ?? ''} ${tokens.join(' ')}`);
  }
  for (const [name, change] of changes) known.set(name, { computed: JSON.stringify(known.get(name) ?? '') + change });
  return Object.fromEntries(known);
}
