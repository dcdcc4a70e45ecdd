// Sends the form from the page, which therefore stays when the server cannot be reached.
import { find } from '../page/find.js';
import { warnOnLeaving } from '../page/leaving.js';
import { control, form, isCommandKey, keyOf } from './form.js';
import { keepingPlace } from './layout/place.js';
import { clearTrouble, post, SignedOut, showTrouble } from './request.js';
import { markSaved } from './unsaved/memory.js';
import { takeSnapshot } from './unsaved/snapshot.js';

interface Stored {
  id: number;
  version: number;
  path: string;
  permalink: string;
  outcome: string;
}

/** With neither, nothing was saved, and the server has a page that says why. */
interface Answer {
  stored?: Stored;
  next?: string;
}

const PATIENCE_MS = 60_000;
const UNTIL_SAVED = '#restored, #problem, #conflict, #newer-version';

const saved = find('#saved', HTMLElement);
/** What Ctrl+S presses. A draft stays a draft. */
const saveInPlace = Object.assign(document.createElement('button'), {
  name: 'action',
  value: 'published' in form.dataset ? 'publish' : 'draft',
  hidden: true,
});
let state: 'idle' | 'sending' | 'leaving' | 'refused' = 'idle';

/** A short new note is put away as a draft, to make room for the next. An article stays, however short so far. */
function shouldStay(button: HTMLButtonElement): boolean {
  if (button === saveInPlace) return true;
  const isArticle = control('name').value.trim() !== '' && control('target').value === '';
  return button.value === 'draft' && (isArticle || form.matches('.long *') || control('id').value !== '');
}

/** From here on, the page edits the stored note. */
function stayWith({ id, version, path, permalink, outcome }: Stored): void {
  control('id').value = String(id);
  control('version').value = String(version);
  form.setAttribute('action', path);
  history.replaceState(null, '', path);
  keepingPlace(() => {
    for (const notice of document.querySelectorAll(UNTIL_SAVED)) notice.toggleAttribute('hidden', true);
  });
  saved.replaceChildren(
    Object.assign(document.createElement('p'), { textContent: outcome }),
    Object.assign(document.createElement('a'), { href: permalink, target: '_blank', textContent: 'View the note' }),
  );
  saved.hidden = false;
}

async function send(button: HTMLButtonElement): Promise<void> {
  const sent = takeSnapshot();
  const body = new FormData(form);
  body.set('action', button.value);
  if (shouldStay(button)) body.set('stay', '1');
  const route = form.getAttribute('action')?.slice(form.dataset.admin?.length) ?? '';
  const { stored, next } = await post<Answer>(route, body, { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(
    (error): Answer => {
      if (error instanceof SignedOut) return {};
      throw error;
    },
  );
  if (stored) stayWith(stored);
  if (stored || next) markSaved(sent);
  if (next) {
    state = 'leaving';
    // In the editor's place, so that Back does not lead to a note that is already out.
    location.replace(next);
  } else if (stored) state = 'idle';
  else {
    state = 'refused';
    form.requestSubmit(button);
    state = 'idle';
  }
}

export function sendFromPage(): void {
  form.append(saveInPlace);
  // Without the answer, a note that did go out would come back as unsaved text.
  warnOnLeaving(() => state === 'sending', 'The note is still being saved.');
  form.addEventListener('input', () => saved.toggleAttribute('hidden', true));
  form.addEventListener('submit', async (event) => {
    const button = event.submitter as HTMLButtonElement;
    if (event.defaultPrevented || state === 'refused') return;
    event.preventDefault();
    if (state !== 'idle') return;
    state = 'sending';
    saved.hidden = true;
    clearTrouble();
    button.ariaBusy = 'true';
    await send(button).catch((error: Error) => {
      state = 'idle';
      showTrouble(new Error(`${error.message} Your note is kept here: try again.`));
    });
    button.ariaBusy = null;
  });
  document.addEventListener('keydown', (event) => {
    if (!isCommandKey(event) || keyOf(event) !== 's') return;
    event.preventDefault();
    if (!event.repeat) form.requestSubmit(saveInPlace);
  });
}
