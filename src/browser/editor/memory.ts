import { find } from '../page/find.js';
import { announceInput, content, control, form } from './form.js';
import { type Attachment, readAttachments, writeAttachments } from './media/rows.js';

interface Written {
  identity: Record<string, string>;
  fields: Record<string, string>;
  choices?: Record<string, boolean>;
  attachments: Attachment[];
}

interface Copy extends Written {
  typedAt: number;
}

const FIELDS = ['content', 'name', 'category', 'warning', 'response', 'target', 'visibility', 'slug', 'published'];
/** They come back with the text, so that an edit of an older version is still caught as one. */
const IDENTITY = ['key', 'version', 'zone'];
const PREFIX = 'starpunk:unsaved:';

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

function forget(key: string | undefined, isMeant: (copy: Copy) => boolean = () => true): void {
  inEachStorage((storage) => {
    for (const slot of Object.keys(storage)) {
      const copy: Copy | false = slot.startsWith(PREFIX) && JSON.parse(storage[slot]);
      if (copy && copy.identity.key === key && isMeant(copy)) storage.removeItem(slot);
    }
  });
}

function newest(storage: Storage, prefix: string): Copy | undefined {
  const slots = Object.keys(storage).filter((slot) => slot.startsWith(prefix));
  return slots.map((slot): Copy => JSON.parse(storage[slot])).sort((a, b) => b.typedAt - a.typedAt)[0];
}

/** Keeps what is typed in the browser until the server says that it is saved, and brings it back after a reload. */
export function keepUnsavedText(): void {
  // Each text has its own slot under this prefix, so that typing in one tab does not replace what another left.
  const prefix = `${PREFIX}${form.getAttribute('action')} `;
  const notice = find('#restored', HTMLElement);
  const valuesOf = (names: string[]): Record<string, string> =>
    Object.fromEntries(names.map((name) => [name, control(name).value]));
  const boxes = [...form.querySelectorAll<HTMLInputElement>('[data-choice]')].map(
    (box) => [`${box.name} ${box.value}`, box] as const,
  );
  const read = (): Written => ({
    identity: valuesOf(IDENTITY),
    fields: valuesOf(FIELDS),
    choices: Object.fromEntries(boxes.map(([name, box]) => [name, box.checked])),
    attachments: readAttachments(),
  });
  const textOf = ({ fields, choices, attachments }: Written): string => JSON.stringify([fields, choices, attachments]);
  const write = ({ identity, fields, choices = {}, attachments }: Written): void => {
    const put = <T extends Element, K extends keyof T>(field: T, property: K, value: T[K]): void => {
      if (field[property] !== value) field.closest('details')?.toggleAttribute('open', true);
      field[property] = value;
    };
    for (const [name, value] of Object.entries({ ...identity, ...fields })) put(control(name), 'value', value);
    for (const [name, box] of boxes) put(box, 'checked', choices[name] ?? box.checked);
    writeAttachments(attachments);
  };

  const served = read();
  const isServedUnsaved = 'unsaved' in form.dataset;
  const { saved } = document.body.dataset;
  if (saved) forget(saved);
  const [own, shared] = inEachStorage((storage) => newest(storage, prefix));
  // Straight after a save, another tab's text would look like the one that was saved.
  const kept = own ?? (saved ? undefined : shared);
  if (kept && !isServedUnsaved) {
    if (textOf(kept) === textOf(served)) forget(kept.identity.key);
    else {
      write(kept);
      notice.hidden = false;
    }
  }

  let isKept = true;
  const remember = (): void => {
    const current = read();
    isKept = !isServedUnsaved && textOf(current) === textOf(served);
    if (isKept) forget(current.identity.key);
    else
      inEachStorage((storage) => {
        storage.setItem(prefix + current.identity.key, JSON.stringify({ ...current, typedAt: Date.now() }));
        isKept = true;
      });
  };
  let isBorrowed = kept && !own;
  form.addEventListener('input', () => {
    // Once changed, a text from another tab goes on under this tab's key, as that tab may still be open.
    if (kept && isBorrowed && textOf(read()) !== textOf(kept)) {
      isBorrowed = false;
      forget(kept.identity.key, (copy) => textOf(copy) === textOf(kept));
      control('key').value = served.identity.key ?? '';
    }
    remember();
  });
  // Another tab may have taken the shared copy meanwhile.
  window.addEventListener('pagehide', () => {
    if (!isBorrowed) remember();
  });
  form.addEventListener('submit', (event) => {
    isKept ||= !event.defaultPrevented;
  });
  window.addEventListener('beforeunload', (event) => {
    if (!isKept) event.preventDefault();
  });
  find('button', HTMLElement, notice).addEventListener('click', () => {
    forget(control('key').value);
    write(served);
    notice.hidden = true;
    announceInput(content);
    content.focus();
  });
}
