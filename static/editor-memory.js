import { readAttachments, writeAttachments } from './editor-media.js';

const FIELDS = ['content', 'name', 'category', 'warning', 'response', 'target', 'visibility', 'slug', 'published'];
/** They come back with the text, so that an edit of an older version is still caught as one. */
const IDENTITY = ['key', 'version', 'zone'];
const PREFIX = 'starpunk:unsaved:';

/**
 * This tab's own copy comes first, so that two tabs do not swap texts. The shared one outlives the tab.
 * Either can be switched off or full.
 */
function inEachStorage(work) {
  return ['sessionStorage', 'localStorage'].map((name) => {
    try {
      return work(window[name]) ?? undefined;
    } catch {
      return undefined;
    }
  });
}

function forget(key) {
  inEachStorage((storage) => {
    for (const slot of Object.keys(storage)) {
      if (slot.startsWith(PREFIX) && JSON.parse(storage.getItem(slot)).identity.key === key) storage.removeItem(slot);
    }
  });
}

/** Keeps what is typed in the browser until the server says that it is saved, and brings it back after a reload. */
export function keepUnsavedText(form) {
  const slot = PREFIX + form.getAttribute('action');
  const notice = document.getElementById('restored');
  const valuesOf = (names) => Object.fromEntries(names.map((name) => [name, form.elements[name].value]));
  const read = () => ({ identity: valuesOf(IDENTITY), fields: valuesOf(FIELDS), attachments: readAttachments() });
  const textOf = ({ fields, attachments }) => JSON.stringify([fields, attachments]);
  const write = ({ identity, fields, attachments }) => {
    for (const [name, value] of Object.entries({ ...identity, ...fields })) {
      const field = form.elements[name];
      if (field.value !== value) field.closest('details')?.toggleAttribute('open', true);
      field.value = value;
    }
    writeAttachments(attachments);
  };

  const served = read();
  const isServedUnsaved = 'unsaved' in form.dataset;
  const { saved } = document.body.dataset;
  if (saved) forget(saved);
  const kept = inEachStorage((storage) => JSON.parse(storage.getItem(slot))).find(Boolean);
  if (kept && !isServedUnsaved) {
    if (textOf(kept) === textOf(served)) forget(kept.identity.key);
    else {
      write(kept);
      notice.hidden = false;
    }
  }

  let isKept = true;
  form.addEventListener('input', () => {
    const current = read();
    isKept = !isServedUnsaved && textOf(current) === textOf(served);
    if (isKept) return forget(current.identity.key);
    inEachStorage((storage) => {
      storage.setItem(slot, JSON.stringify(current));
      isKept = true;
    });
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
