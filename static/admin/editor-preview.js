import { post, SignedOut, showTrouble } from './editor-request.js';

const PAUSE_MS = 250;

/** Has the server render the form whenever the typing pauses. */
export function showLivePreview(form) {
  const section = document.getElementById('preview');
  const entry = section.querySelector('.entry');
  let timer;
  let latest;
  let shown;

  function show({ html, problem }) {
    if (problem)
      entry.replaceChildren(Object.assign(document.createElement('p'), { className: 'hint', textContent: problem }));
    else if (html !== shown) {
      const unfolded = [...entry.querySelectorAll('details')].map(({ open }) => open);
      entry.innerHTML = html;
      for (const [at, details] of entry.querySelectorAll('details').entries())
        details.open = unfolded[at] ?? details.open;
    }
    shown = html;
    section.hidden = false;
  }

  async function update() {
    latest?.abort();
    latest = new AbortController();
    const { signal } = latest;
    const fields = new URLSearchParams([...new FormData(form)].filter(([, value]) => typeof value === 'string'));
    if (!['content', 'name', 'target', 'media_url'].some((name) => fields.get(name)?.trim())) {
      section.hidden = true;
      return;
    }
    try {
      show(await post(form, '/preview', fields, signal));
    } catch (error) {
      if (error instanceof SignedOut) showTrouble(form, error);
      else if (!signal.aborted) show({ problem: error.message });
    }
  }

  form.addEventListener('input', () => {
    clearTimeout(timer);
    timer = setTimeout(update, PAUSE_MS);
  });
  form.addEventListener('submit', () => clearTimeout(timer));
  // A slip of the finger on a link must not leave the editor.
  entry.addEventListener('click', ({ target }) => target.closest('a')?.setAttribute('target', '_blank'));
}
