import { isSwitchedOn, textOf, type Value, type ValueObject } from '../../core/notes/properties.js';

type Wish = [property: string, value: Value];

const HIDING = ['post-status', 'visibility', 'location-visibility', 'content-warning', 'sensitive'];
/** A blank in one of these is a choice that was not made. Taken as a removal, it would publish something. */
export const KEPT_WHEN_BLANK = ['post-status', 'visibility', 'location-visibility', 'sensitive', 'published'];

/** Bounds on the work. A wish has a short name and one value. */
const [LONGEST_NAME, MOST_VALUES] = [40, 10];

const HIDES_NOTHING = /^(public|publish(ed)?|false|0|no|off|none|)$/;
/** Other systems' words, as the name of a switch or as the value of a `status` or the like. */
const WORDS: [RegExp, Wish][] = [
  [/^(draft|unpublished|pending)$/, ['post-status', 'draft']],
  [/^(private|hidden|secret|direct|followers|friends)$/, ['visibility', 'private']],
  [/^unlisted$/, ['visibility', 'unlisted']],
  [/^nsfw$/, ['sensitive', 'true']],
];

const lettersOf = (name: string): string => name.toLowerCase().replace(/^\s*(m?p|is)[-_]|[^a-z]/g, '');
const wordOf = (value: Value): string =>
  (typeof value === 'boolean' ? String(value) : textOf(value)).trim().toLowerCase();

/** The same but for one letter that is added, dropped, changed or moved. */
function isNear(a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > 1) return false;
  const cuts = (word: string): string[] => [word, ...[...word].map((_, at) => word.slice(0, at) + word.slice(at + 1))];
  const ofB = cuts(b);
  return cuts(a).some((cut) => ofB.includes(cut));
}

function wishIn(name: string, value: Value): Wish | undefined {
  const [letters, word] = [lettersOf(name), wordOf(value)];
  if (letters === 'published' && Date.parse(word) > Date.now()) return ['published', value];
  if (/^publi(c|sh|shed)$/.test(letters) && /^(false|no|off)$/.test(word)) return ['post-status', 'draft'];
  if (HIDES_NOTHING.test(word)) return undefined;
  const isWarning = /^(cw|spoiler(text)?)$/.test(letters);
  const property = isWarning ? 'content-warning' : HIDING.find((known) => isNear(letters, lettersOf(known)));
  if (property === 'sensitive' || (property === 'content-warning' && value === true)) return ['sensitive', 'true'];
  if (property) return [property, value];
  const named = /^(status|state|privacy|audience|access)$/.test(letters) ? word : letters.replace(/^is/, '');
  return named === word || isSwitchedOn({ value: [value] }, 'value')
    ? WORDS.find(([pattern]) => pattern.test(named))?.[1]
    : undefined;
}

function isUnderstood(name: string, value: Value): boolean {
  if (name === 'sensitive') return isSwitchedOn({ sensitive: [value] }, name);
  return name === 'published' || (HIDING.includes(name) && value !== true);
}

/**
 * The wishes to hide that would be stored and ignored, or dropped: misspelt among the `properties`, or sent `beside`
 * them. Each comes back under its proper name. An unknown property must not fail a request, so they are honoured.
 */
export function strayWishes(properties: ValueObject, beside: ValueObject[]): Wish[] {
  return [properties, ...beside].flatMap((members) =>
    Object.entries(members).flatMap(([written, values]) => {
      const name = written.replace(/\[\]$/, '');
      if (name.length > LONGEST_NAME) return [];
      const strays = [...new Set([values].flat())]
        .slice(0, MOST_VALUES)
        .filter((value) => members !== properties || !isUnderstood(name, value));
      return strays.map((value) => wishIn(name, value)).filter((wish) => wish !== undefined);
    }),
  );
}

/** A wish that contradicts what the list holds makes two values, and the note is then refused. */
export function honour(lists: Map<string, Value[]>, wishes: Wish[]): void {
  for (const name of new Set(wishes.map(([property]) => property))) {
    const values = wishes.filter(([property]) => property === name).map(([, value]) => value);
    lists.set(name, [...new Set([...(lists.get(name) ?? []), ...values])]);
  }
}
