// Keeps what is typed in the browser until the server says that it is saved, and brings it back after a reload or Back.
import { find } from '../../page/find.js';
import { announceInput, content, control, form } from '../form.js';
import { type Snapshot, saysTheSame, showSnapshot, takeSnapshot } from './snapshot.js';
import { type Copy, forgetCopies, keepCopy, latestCopies } from './storage.js';

const notice = find('#restored', HTMLElement);
let served = takeSnapshot();
/** The server sent the form back, and has not stored what it holds. */
let isServedUnsaved = 'unsaved' in form.dataset;
/** A text from another tab, which may still be open, for as long as it is unchanged here. */
let borrowed: Copy | undefined;
let mayLeave = true;
let isOutdated = false;

const isSaved = (snapshot: Snapshot): boolean => !isServedUnsaved && saysTheSame(snapshot, served);

function remember(): void {
  const current = takeSnapshot();
  if (isSaved(current)) forgetCopies(current.identity.key);
  mayLeave = isSaved(current) || keepCopy({ ...current, typedAt: Date.now(), cursor: content.selectionEnd });
}

function bringBack(): void {
  const { saved } = document.body.dataset;
  if (saved) forgetCopies(saved);
  const [own, shared] = latestCopies();
  // Straight after a save, another tab's text would look like the one that was saved.
  const kept = own ?? (saved ? undefined : shared);
  if (!own) borrowed = kept;
  if (!kept || isServedUnsaved) return;
  if (isSaved(kept)) {
    forgetCopies(kept.identity.key);
    return;
  }
  showSnapshot(kept);
  if (kept.cursor) content.setSelectionRange(kept.cursor, kept.cursor);
  notice.hidden = false;
}

/** Once changed, a borrowed text goes on under this tab's key. */
function adoptIfChanged(): void {
  const original = borrowed;
  if (!original || saysTheSame(takeSnapshot(), original)) return;
  borrowed = undefined;
  forgetCopies(original.identity.key, (copy) => saysTheSame(copy, original));
  control('key').value = served.identity.key ?? '';
}

/** A browser may keep the whole page, as it is, for Back. */
function surviveBack(): void {
  const hasCopy = (): boolean => latestCopies().some((copy) => copy && saysTheSame(copy, takeSnapshot()));
  let hadCopy = false;
  window.addEventListener('pagehide', () => {
    // Another tab may have taken the shared copy meanwhile.
    if (!borrowed && !isOutdated) remember();
    hadCopy = hasCopy();
    // With `off`, WebKit resets the fields on return, and Private becomes Public with the photos still attached.
    form.autocomplete = 'on';
  });
  window.addEventListener('pageshow', () => {
    form.autocomplete = 'off';
    if (!hadCopy || hasCopy()) return;
    // A later page has saved, changed or discarded this text, and what that page stored has to stay.
    isOutdated = true;
    location.replace(form.getAttribute('action') ?? '');
  });
}

function discard(): void {
  forgetCopies(control('key').value);
  showSnapshot(served);
  notice.hidden = true;
  announceInput(content);
  content.focus();
}

/** The server has stored `sent`. What was typed since is still unsaved. */
export function markSaved(sent: Snapshot): void {
  forgetCopies(sent.identity.key);
  served = { ...sent, identity: takeSnapshot().identity };
  isServedUnsaved = false;
  borrowed = undefined;
  remember();
}

export function keepUnsavedText(): void {
  bringBack();
  surviveBack();
  form.addEventListener('input', () => {
    adoptIfChanged();
    remember();
  });
  form.addEventListener('submit', (event) => {
    mayLeave ||= !event.defaultPrevented;
  });
  window.addEventListener('beforeunload', (event) => {
    if (!mayLeave) event.preventDefault();
  });
  find('button', HTMLElement, notice).addEventListener('click', discard);
}
