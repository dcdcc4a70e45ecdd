import { readAttachments, writeAttachments } from './editor-media.js';

const FIELDS = ['content', 'name', 'category', 'warning', 'response', 'target', 'visibility', 'slug', 'published'];
/** They come back with the text, so that an edit of an older version is still caught as one. */
const IDENTITY = ['key', 'version', 'zone'];
const PREFIX = 'starpunk:unsaved:';

/** The tab's own storage, then the shared one, which outlives the tab. Either can be switched off or full. */
function inEachStorage(work) {
  return ['sessionStorage', 'localStorage'].map((name) => {
    try {
      return work(window[name]) ?? undefined;
    } catch {
      return undefined;
    }
  });
}

function forget(key, isMeant = () => true) {
  inEachStorage((storage) => {
    for (const slot of Object.keys(storage)) {
      const copy = slot.startsWith(PREFIX) && JSON.parse(storage.getItem(slot));
      if (copy && copy.identity.key === key && isMeant(copy)) storage.removeItem(slot);
    }
  });
}

function newest(storage, prefix) {
  const slots = Object.keys(storage).filter((slot) => slot.startsWith(prefix));
  return slots.map((slot) => JSON.parse(storage.getItem(slot))).sort((a, b) => b.typedAt - a.typedAt)[0];
}

/** Keeps what is typed in the browser until the server says that it is saved, and brings it back after a reload. */
export function keepUnsavedText(form) {
  // Each text has its own slot under this prefix, so that typing in one tab does not replace what another left.
  const prefix = `${PREFIX}${form.getAttribute('action')} `;
  const notice = document.getElementById('restored');
  const valuesOf = (names) => Object.fromEntries(names.map((name) => [name, form.elements[name].value]));
  const boxes = [...form.querySelectorAll('[data-choice]')].map((box) => [`${box.name} ${box.value}`, box]);
  const read = () => ({
    identity: valuesOf(IDENTITY),
    fields: valuesOf(FIELDS),
    choices: Object.fromEntries(boxes.map(([name, box]) => [name, box.checked])),
    attachments: readAttachments(),
  });
  const textOf = ({ fields, choices, attachments }) => JSON.stringify([fields, choices, attachments]);
  const write = ({ identity, fields, choices = {}, attachments }) => {
    const put = (control, property, value) => {
      if (control[property] !== value) control.closest('details')?.toggleAttribute('open', true);
      control[property] = value;
    };
    for (const [name, value] of Object.entries({ ...identity, ...fields })) put(form.elements[name], 'value', value);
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
  const remember = () => {
    const current = read();
    isKept = !isServedUnsaved && textOf(current) === textOf(served);
    if (isKept) return forget(current.identity.key);
    inEachStorage((storage) => {
      storage.setItem(prefix + current.identity.key, JSON.stringify({ ...current, typedAt: Date.now() }));
      isKept = true;
    });
  };
  let isBorrowed = kept && !own;
  form.addEventListener('input', () => {
    // Once changed, a text from another tab goes on under this tab's key, as that tab may still be open.
    if (isBorrowed && textOf(read()) !== textOf(kept)) {
      isBorrowed = false;
      forget(kept.identity.key, (copy) => textOf(copy) === textOf(kept));
      form.elements.key.value = served.identity.key;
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
  notice.querySelector('button').addEventListener('click', () => {
    forget(form.elements.key.value);
    write(served);
    notice.hidden = true;
    form.elements.content.dispatchEvent(new Event('input', { bubbles: true }));
    form.elements.content.focus();
  });
}
