import { InvalidInput } from '../../base/errors.js';
import { counted } from '../../base/quantities.js';
import { oneLine, shorten } from '../../base/text.js';
import { ADVICE } from './advice.js';

/** The names that one person goes by. The first is the one to show. */
export type Person = string[];

const EVERYONE = '*';
const MAX_NAMED = 20;

function normal(name: string): string {
  return oneLine(name).normalize('NFC').toLowerCase();
}

/** Whose posts a file holds, and whose the owner asked for. */
export class Authors {
  readonly #counts = new Map<string, number>();
  readonly #wanted: Set<string>;
  #hasMatched = false;

  /** `choice` is a name, several with commas between them, or `*`. */
  constructor(private readonly choice = '') {
    this.#wanted = new Set([choice, ...choice.split(',')].map(normal).filter(Boolean));
  }

  isChosen(person: Person): boolean {
    return this.#wanted.has(EVERYONE) || person.some((name) => this.#wanted.has(normal(name)));
  }

  /** Counts a post, and says whether it is to come in. One that names nobody is the site's own. */
  admit(people: Person[] = []): boolean {
    const name = people.flat().find(Boolean);
    if (!name) return true;
    this.#counts.set(structuredClone(name), (this.#counts.get(name) ?? 0) + 1);
    const isChosen = people.some((person) => this.isChosen(person));
    this.#hasMatched ||= isChosen;
    return isChosen || this.#wanted.size === 0;
  }

  /** Once all is read: refuses a choice that fits nobody, and returns the question if the owner has yet to choose. */
  question(): string | undefined {
    const ranked = [...this.#counts].sort((a, b) => b[1] - a[1]);
    const named = ranked
      .slice(0, MAX_NAMED)
      .map(([name, count]) => `${shorten(oneLine(name), 60)} (${counted(count, 'post')})`);
    const list = named.join(', ') + (ranked.length > MAX_NAMED ? ' and others' : '');
    if (this.#wanted.size > 0 && !this.#wanted.has(EVERYONE) && !this.#hasMatched) {
      const others = list ? `It holds those of ${list}.` : `It names no authors, ${ADVICE.noAuthor.command}.`;
      throw new InvalidInput('author', `It holds no posts by "${shorten(oneLine(this.choice), 60)}". ${others}`);
    }
    if (this.#wanted.size > 0 || ranked.length < 2) return undefined;
    return `It holds posts by ${list}. ${ADVICE.chooseAuthor.command}`;
  }
}
