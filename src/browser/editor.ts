import { announceInput, content, control, form } from './editor/form.js';
import { acceptMedia } from './editor/media/accept.js';
import { submitAfterUploads } from './editor/media/waiting.js';
import { keepUnsavedText } from './editor/memory.js';
import { showLivePreview } from './editor/preview.js';
import { suggestTags } from './editor/tags.js';
import { countCharacters, formatOnShortcuts, growWithText } from './editor/text.js';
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
keepUnsavedText();
showLivePreview();
suggestTags();
countCharacters(content, find('#count', HTMLElement));
formatOnShortcuts(content);
growWithText(content);
labelMainButton();
announceInput(content);
if (!content.selectionEnd) content.setSelectionRange(content.value.length, content.value.length);
