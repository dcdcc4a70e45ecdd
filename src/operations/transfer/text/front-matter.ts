import { parse as parseToml } from 'smol-toml';
import { parse as parseYaml } from 'yaml';
import { messageOf, UserError } from '../../../base/errors.js';
import { sizeInWords } from '../../../base/quantities.js';
import { isObject, type Value, type ValueObject } from '../../../core/notes/properties.js';
import { MAX_FRONT_MATTER_BYTES, MAX_NESTING } from '../limits.js';

export type Syntax = 'yaml' | 'toml' | 'json';

export interface Document {
  /** Undefined where the file has no front matter. */
  head?: { syntax: Syntax; source: string };
  body: string;
}

const OPENING = /^\s*(---|\+\+\+)([a-z]*)[ \t]*(?:\n|$)/i;
/** Hugo's JSON front matter has no fence. A Liquid tag or a shortcode starts with a brace too. */
const JSON_OPENING = /^\s*\{\s*["}]/;

function splitJson(text: string): Document {
  let depth = 0;
  for (const { 0: token, index } of text.slice(0, MAX_FRONT_MATTER_BYTES).matchAll(/"(?:[^"\\\n]|\\.)*"?|[{}]/g)) {
    if (token === '{') depth++;
    if (token === '}' && --depth === 0) {
      return { head: { syntax: 'json', source: text.slice(0, index + 1) }, body: text.slice(index + 1) };
    }
  }
  throw new UserError('Its JSON front matter is never closed.');
}

export function splitDocument(text: string): Document {
  if (JSON_OPENING.test(text)) return splitJson(text);
  const [opening, fence, language = ''] = OPENING.exec(text) ?? [];
  if (opening === undefined) return { body: text };
  const syntax = language.toLowerCase().replace('yml', 'yaml') || (fence === '+++' ? 'toml' : 'yaml');
  if (syntax !== 'yaml' && syntax !== 'toml' && syntax !== 'json') {
    throw new UserError(`Its front matter is a program (---${language}), which is never run. Rewrite it as YAML.`);
  }
  // A YAML document that was pasted in brings a `---` of its own.
  const rest = `\n${text.slice(opening.length).replace(/^---[ \t]*\n(?=[\w-]+:\s[\s\S]*?\n---)/, '')}`;
  const closing = (fence === '+++' ? /\n\+\+\+[ \t]*(\n|$)/ : /\n(---+|\.\.\.)[ \t]*(\n|$)/).exec(rest);
  if (!closing) throw new UserError(`Its front matter is never closed with ${fence}.`);
  return {
    head: { syntax, source: rest.slice(1, closing.index + 1) },
    body: rest.slice(closing.index + closing[0].length),
  };
}

/** Plain JSON values, with TOML's dates as they were written. It also stops a YAML alias that holds itself. */
function toValue(data: unknown, depth: number): Value {
  if (depth > MAX_NESTING) throw new UserError(`It is nested more than ${MAX_NESTING} levels deep.`);
  if (data instanceof Date) return data.toISOString().replace(/\.000(?=\D|$)/, '');
  if (Array.isArray(data)) return data.map((item) => toValue(item, depth + 1));
  if (isObject(data))
    return Object.fromEntries(Object.entries(data).map(([key, item]) => [key, toValue(item, depth + 1)]));
  if (typeof data === 'bigint') return String(data);
  return typeof data === 'string' || typeof data === 'number' || typeof data === 'boolean' ? data : null;
}

const PARSERS: Record<Syntax, (source: string, isTyped: boolean) => unknown> = {
  // Untyped, a title such as 1.10 or 007 stays as it was written.
  yaml: (source, isTyped) =>
    parseYaml(source, { schema: isTyped ? 'core' : 'failsafe', merge: !isTyped, uniqueKeys: false, logLevel: 'error' }),
  toml: (source) => parseToml(source, { integersAsBigInt: 'asNeeded' }),
  json: (source) => JSON.parse(source),
};

/** Front matter or a configuration file. Only our own, with `isTyped`, may be as large as a note. */
export function parseData(syntax: Syntax, source: string, isTyped = false): ValueObject {
  if (!isTyped && source.length > MAX_FRONT_MATTER_BYTES) {
    throw new UserError(
      `Its ${syntax.toUpperCase()} is larger than the limit of ${sizeInWords(MAX_FRONT_MATTER_BYTES)}.`,
    );
  }
  let data: unknown;
  try {
    data = PARSERS[syntax](source, isTyped) || {};
  } catch (error) {
    throw new UserError(`Its ${syntax.toUpperCase()} cannot be read: ${messageOf(error).replace(/:?\n.*/s, '')}`);
  }
  const value = toValue(data, 0);
  if (!isObject(value)) throw new UserError('Its front matter is not a list of "name: value" lines.');
  return value;
}
