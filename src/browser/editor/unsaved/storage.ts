import { form } from '../form.js';
import type { Snapshot } from './snapshot.js';

export interface Copy extends Snapshot {
  typedAt: number;
  cursor?: number;
}

const PREFIX = 'starpunk:unsaved:';

/** Each text has its own slot under this, so that typing in one tab does not replace what another left. */
const formPrefix = (): string => `${PREFIX}${form.getAttribute('action')} `;

/** The tab's own storage, then the shared one, which outlives the tab. Either can be switched off or full. */
function inEachStorage<T>(work: (storage: Storage) => T): (T | undefined)[] {
  return (['sessionStorage', 'localStorage'] as const).map((name) => {
    try {
      return work(window[name]);
    } catch {
      return undefined;
    }
  });
}

function copiesIn(storage: Storage, prefix: string): [slot: string, copy: Copy][] {
  return Object.keys(storage)
    .filter((slot) => slot.startsWith(prefix))
    .map((slot) => [slot, JSON.parse(storage[slot])]);
}

/** Whether some storage took it. */
export function keepCopy(copy: Copy): boolean {
  return inEachStorage((storage) => {
    storage.setItem(formPrefix() + copy.identity.key, JSON.stringify(copy));
    return true;
  }).includes(true);
}

/** What was last typed into this form: in this tab, and in any. */
export function latestCopies(): (Copy | undefined)[] {
  return inEachStorage(
    (storage) =>
      copiesIn(storage, formPrefix())
        .map(([, copy]) => copy)
        .sort((a, b) => b.typedAt - a.typedAt)[0],
  );
}

export function forgetCopies(key: string | undefined, isMeant: (copy: Copy) => boolean = () => true): void {
  inEachStorage((storage) => {
    for (const [slot, copy] of copiesIn(storage, PREFIX)) {
      if (copy.identity.key === key && isMeant(copy)) storage.removeItem(slot);
    }
  });
}
