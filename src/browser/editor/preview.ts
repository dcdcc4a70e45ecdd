import { find } from '../page/find.js';
import { form } from './form.js';
import { scrollWithText } from './layout/beside.js';
import { patchChildren } from './layout/patch.js';
import { post, SignedOut, showTrouble } from './request.js';

interface Preview {
  html?: string;
  problem?: string;
}

const PAUSE_MS = 250;

/** Has the server render the form whenever the typing pauses. */
export function showLivePreview(): void {
  const section = find('#preview', HTMLElement);
  const entry = find('.entry', HTMLElement, section);
  let timer: number | undefined;
  let latest: AbortController | undefined;

  function show({ html = '', problem }: Preview): void {
    const { content: wanted } = Object.assign(document.createElement('template'), { innerHTML: html });
    if (problem) wanted.append(Object.assign(document.createElement('p'), { className: 'hint', textContent: problem }));
    patchChildren(entry, wanted);
    section.hidden = false;
  }

  async function update(): Promise<void> {
    latest?.abort();
    latest = new AbortController();
    const { signal } = latest;
    const fields = new URLSearchParams(
      [...new FormData(form)].filter((entry): entry is [string, string] => typeof entry[1] === 'string'),
    );
    if (!['content', 'name', 'target', 'media_url'].some((name) => fields.get(name)?.trim())) {
      section.hidden = true;
      return;
    }
    try {
      show(await post<Preview>('/preview', fields, { signal }));
    } catch (error) {
      if (error instanceof SignedOut) showTrouble(error);
      else if (!signal.aborted) show({ problem: (error as Error).message });
    }
  }

  form.addEventListener('input', () => {
    clearTimeout(timer);
    timer = setTimeout(update, PAUSE_MS);
  });
  form.addEventListener('submit', () => clearTimeout(timer));
  scrollWithText(section, entry);
  // A slip of the finger on a link must not leave the editor.
  entry.addEventListener('click', ({ target }) => (target as Element).closest('a')?.setAttribute('target', '_blank'));
}
