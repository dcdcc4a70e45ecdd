import { showCount } from './editor/count.js';
import { announceInput, content, control, form } from './editor/form.js';
import { offerFormatting } from './editor/formatting/controls.js';
import { growWithText } from './editor/layout/place.js';
import { acceptMedia } from './editor/media/accept.js';
import { submitAfterUploads } from './editor/media/waiting.js';
import { showLivePreview } from './editor/preview.js';
import { sendFromPage } from './editor/sending.js';
import { suggestTags } from './editor/tags.js';
import { keepUnsavedText } from './editor/unsaved/memory.js';
import { find } from './page/find.js';

const publish = find('#publish', HTMLButtonElement);
const published = find('#published', HTMLInputElement);

/** The main button says what it will do. */
function labelMainButton(): void {
  const usual = publish.textContent;
  const clock = new Intl.DateTimeFormat('sv', {
    dateStyle: 'short',
    timeStyle: 'short',
    timeZone: control('zone').value,
  });
  form.addEventListener('input', () => {
    const isFuture = published.value.replace('T', ' ') > clock.format();
    const isRescheduled = usual !== 'Save' || published.value !== published.defaultValue;
    if (isFuture && isRescheduled) publish.textContent = 'Schedule';
    else publish.textContent = control('visibility').value === 'private' ? 'Save' : usual;
  });
}

form.addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' || event.isComposing) return;
  const isShortcut = event.ctrlKey || event.metaKey;
  if (isShortcut || (event.target as Element).matches('input')) event.preventDefault();
  if (isShortcut && !event.repeat) form.requestSubmit(publish);
  else if (event.target === control('name')) content.focus();
});
// A browser cannot point at a faulty field while it is folded away.
form.addEventListener(
  'invalid',
  (event) => (event.target as Element).closest('details')?.toggleAttribute('open', true),
  true,
);

document.documentElement.classList.add('scripted');
acceptMedia();
submitAfterUploads();
sendFromPage();
keepUnsavedText();
showLivePreview();
suggestTags();
showCount();
offerFormatting();
growWithText();
labelMainButton();
announceInput(content);
// A short text is carried on at its end. A long one opens at its start.
if (!content.selectionEnd && !form.matches('.long *'))
  content.setSelectionRange(content.value.length, content.value.length);
