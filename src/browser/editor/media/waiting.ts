import { find } from '../../page/find.js';
import { warnOnLeaving } from '../../page/leaving.js';
import { form } from '../form.js';
import { showTrouble } from '../request.js';
import { allRows, field, part } from './rows.js';
import { shareSent, showShare, uploads } from './uploads.js';

const notice = find('#uploading', HTMLElement);
/** The button that was pressed while an upload was on its way. */
let pressed: HTMLElement | null = null;

function waitFor(button: HTMLElement | null): void {
  if (pressed) pressed.ariaBusy = null;
  pressed = button;
  if (pressed) pressed.ariaBusy = 'true';
  notice.classList.toggle('waiting', pressed !== null);
  part(notice, '[role="status"]').textContent = pressed
    ? `“${pressed.textContent || 'Save'}” waits for the upload. Keep this page open.`
    : '';
}

function holdSubmit(event: SubmitEvent): void {
  const failed = allRows().find((row) => !row.ariaBusy && !field(row, 'url').value);
  if (!failed && shareSent() === undefined) return;
  event.preventDefault();
  if (failed) {
    showTrouble(new Error(`${failed.dataset.filename} is not uploaded. Try again, or remove it.`));
    part(failed, '[data-do="retry"]').focus();
  } else waitFor(event.submitter ?? find('#publish', HTMLElement));
}

function showProgress(): void {
  const share = shareSent();
  notice.hidden = share === undefined;
  if (share !== undefined) showShare(notice, share);
  else if (pressed) {
    const button = pressed;
    waitFor(null);
    form.requestSubmit(button);
  }
}

/** Sends the form when its uploads are in. If one fails or is cancelled, the note does not go out without it. */
export function submitAfterUploads(): void {
  form.addEventListener('submit', holdSubmit);
  uploads.addEventListener('progress', showProgress);
  uploads.addEventListener('failure', () => waitFor(null));
  part(notice, 'button').addEventListener('click', () => waitFor(null));
  warnOnLeaving(() => shareSent() !== undefined);
}
