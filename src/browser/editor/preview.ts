import { find } from '../page/find.js';
import { form } from './form.js';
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
  let shown: string | undefined;

  function show({ html, problem }: Preview): void {
    if (problem)
      entry.replaceChildren(Object.assign(document.createElement('p'), { className: 'hint', textContent: problem }));
    else if (html !== shown) {
      const unfolded = [...entry.querySelectorAll('details')].map(({ open }) => open);
      entry.innerHTML = html ?? '';
      for (const [at, details] of entry.querySelectorAll('details').entries())
        details.open = unfolded[at] ?? details.open;
    }
    shown = html;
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
  // A slip of the finger on a link must not leave the editor.
  entry.addEventListener('click', ({ target }) => (target as Element).closest('a')?.setAttribute('target', '_blank'));
}
