import { InvalidInput } from '../../base/errors.js';
import type { Properties, Value } from '../../core/notes/properties.js';
import { MAX_FILES, MAX_NESTING } from './limits.js';
import type { Field } from './urlencoded.js';

/** What one name holds: `a=` and `a[]=` give items, `a[0]=` numbered items, and `a[key]=` members. */
class Slot {
  readonly items: (string | Slot)[] = [];
  readonly numbered = new Map<number, Slot>();
  readonly members = new Map<string, Slot>();
  isList = false;

  put([key, ...rest]: string[], value: string): void {
    if (key === undefined) this.items.push(value);
    else if (key === '') this.#nextItem(rest[0]).put(rest, value);
    else if (/^\d{1,9}$/.test(key)) slotIn(this.numbered, Number(key)).put(rest, value);
    else slotIn(this.members, key).put(rest, value);
    this.isList ||= key === '' || this.numbered.size > 0;
  }

  /** `a[][x]=1&a[][y]=2` is one object; the next begins when a key repeats. */
  #nextItem(key: string | undefined): Slot {
    const last = this.items.at(-1);
    if (key && last instanceof Slot && last.members.size > 0 && !last.members.has(key)) return last;
    const item = new Slot();
    this.items.push(item);
    return item;
  }

  /** With `keepPositions`, a number that was left out gives a blank, so that parallel lists stay in step. */
  values(keepPositions = false): Value[] {
    const values = this.items.map((item) => (item instanceof Slot ? item.value() : item));
    for (const [index, slot] of [...this.numbered].sort(([a], [b]) => a - b)) {
      while (keepPositions && values.length < Math.min(index, MAX_FILES)) values.push('');
      values.push(...slot.values());
    }
    if (this.members.size > 0)
      values.push(Object.fromEntries([...this.members].map(([key, slot]) => [key, slot.value()])));
    return values;
  }

  value(): Value {
    const values = this.values();
    return !this.isList && values.length === 1 && values[0] !== undefined ? values[0] : values;
  }
}

function slotIn<Key>(slots: Map<Key, Slot>, key: Key): Slot {
  const slot = slots.get(key) ?? new Slot();
  slots.set(key, slot);
  return slot;
}

/** `photo[0][alt]` is `photo`, `0` and `alt`. A name whose brackets do not pair up is taken as it is. */
export function splitName(written: string): [string, ...string[]] {
  const open = written.indexOf('[');
  if (open < 1 || !written.endsWith(']')) return [written];
  const name = written.slice(0, open);
  const keys = written.slice(open + 1, -1).split('][', MAX_NESTING + 1);
  if (keys.length > MAX_NESTING)
    throw new InvalidInput(name, `"${name}" is nested more than ${MAX_NESTING} levels deep.`);
  return [name, ...keys];
}

/** Gives every name its list of values, whichever way the client spells a list or an object. */
export function groupFields(fields: Field[]): Properties {
  const slots = new Map<string, Slot>();
  for (const [written, value] of fields) {
    const [name, ...keys] = splitName(written);
    slotIn(slots, name).put(keys, value);
  }
  return Object.fromEntries([...slots].map(([name, slot]) => [name, slot.values(true)]));
}
