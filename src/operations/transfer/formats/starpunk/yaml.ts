import { isObject, type Value } from '../../../../core/notes/properties.js';

const PLAIN = /^\p{L}(?:[\p{L}\p{M}\p{N}_./()'!?@=&%+,-]|:(?=[\w/])| (?=[\p{L}\p{N}]))*$/u;
const KEYWORD = /^(null|true|false|yes|no|on|off|y|n)$/i;
/** YAML allows no longer key before a colon. */
const MAX_SIMPLE_KEY = 1000;

function scalar(value: Value): string {
  if (typeof value === 'string' && value.length < 200 && PLAIN.test(value) && !KEYWORD.test(value)) return value;
  // JSON is YAML, except that it leaves these bare.
  return JSON.stringify(value).replace(
    /[\u007F-\u009F\u2028\u2029\uFEFF\uFFFE\uFFFF]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function isNested(value: Value): boolean {
  return typeof value === 'object' && value !== null && Object.keys(value).length > 0;
}

function lines(value: Value): string[] {
  if (Array.isArray(value) && value.length > 0) {
    return value.flatMap((item) => lines(item).map((line, index) => (index === 0 ? `- ${line}` : `  ${line}`)));
  }
  if (!isObject(value) || !isNested(value)) return [scalar(value)];
  return Object.entries(value).flatMap(([name, item]) => {
    const key = scalar(name);
    const [above, lead] = key.length > MAX_SIMPLE_KEY ? [[`? ${key}`], ':'] : [[], `${key}:`];
    return [
      ...above,
      ...(isNested(item) ? [lead, ...lines(item).map((line) => `  ${line}`)] : [`${lead} ${scalar(item)}`]),
    ];
  });
}

/**
 * YAML that every reader takes for the same values. A string is bare only where it is plainly words, and no string
 * spans lines: block scalars are where libraries differ and lose white space.
 */
export function writeYaml(value: Value): string {
  return `${lines(value).join('\n')}\n`;
}
