import { UserError } from '../../../../base/errors.js';
import { shorten } from '../../../../base/text.js';
import { isObject, type Value, type ValueObject } from '../../../../core/notes/properties.js';

const YES = /^(true|yes|on|y|1)$/i;
const NO = /^(false|no|off|n|0)$/i;
const NOTHING = /^(~|null|Null|NULL|)$/;

/** `publishDate`, `PublishDate` and `publish_date` are one name. */
function normal(name: string): string {
  return name.toLowerCase().replace(/[-_\s]/g, '');
}

/** Front matter or a generator's settings. Later layers override earlier ones. */
export class Fields {
  readonly #values = new Map<string, Value>();
  readonly #asked = new Set<string>();

  constructor(...layers: (Value | undefined)[]) {
    for (const layer of layers.filter(isObject) as ValueObject[]) {
      for (const [name, value] of Object.entries(layer)) {
        const isEmpty = value === null || (typeof value === 'string' && NOTHING.test(value.trim()));
        if (!isEmpty) this.#values.set(normal(name), value);
      }
    }
  }

  /** The value of the first of these names that has one. */
  get(...names: string[]): Value | undefined {
    for (const name of names) this.#asked.add(normal(name));
    return names.map((name) => this.#values.get(normal(name))).find((value) => value !== undefined);
  }

  /** Those of these names that have a value which nobody has asked for. */
  unasked(names: string[]): string[] {
    return names.filter((name) => this.#values.has(normal(name)) && !this.#asked.has(normal(name)));
  }

  text(...names: string[]): string {
    const value = this.get(...names);
    const first = Array.isArray(value) ? value[0] : value;
    return first === undefined || typeof first === 'object' ? '' : String(first).trim();
  }

  list(name: string): Value[] {
    return [this.get(name) ?? []].flat();
  }

  inside(name: string): Fields {
    return new Fields(this.get(name));
  }

  /** Undefined where the value is absent, or is something other than a yes or a no. */
  yesOrNo(name: string): boolean | undefined {
    const text = this.text(name);
    return YES.test(text) ? true : NO.test(text) ? false : undefined;
  }

  /** For a switch that hides a post, where a guess could publish it. */
  flag(name: string): boolean {
    const value = this.yesOrNo(name);
    if (value !== undefined || this.get(name) === undefined) return value ?? false;
    throw new UserError(`"${name}" is ${shorten(JSON.stringify(this.get(name)), 40)}, but it must be true or false.`);
  }
}
