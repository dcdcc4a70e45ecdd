// Sends the forms under a post in the reader without leaving the page.
const DRAFT = 'starpunk-reply ';
const OFFLINE = 'Your site could not be reached, so this may not have been sent. Try again.';

interface Answer {
  text?: string;
  html?: string;
  error?: string;
}

const boxOf = (element: EventTarget | null): HTMLElement | null =>
  element instanceof Element ? element.closest<HTMLElement>('.acting') : null;

/** Only the parts that the form changed are replaced, so a like leaves a half-written reply alone. */
function show(box: HTMLElement, html: string, parts: string[]): void {
  const fresh = new DOMParser().parseFromString(html, 'text/html');
  for (const part of parts) box.querySelector(part)?.replaceWith(fresh.querySelector(part) ?? '');
}

async function send(box: HTMLElement, form: HTMLFormElement, button: HTMLButtonElement | null): Promise<Answer> {
  const body = new URLSearchParams();
  new FormData(form, button).forEach((value, name) => {
    body.append(name, String(value));
  });
  // The form has a button named "action".
  const route = form.getAttribute('action') ?? '';
  const response = await fetch(route, { method: 'POST', body, headers: { accept: 'application/json' } });
  if (!response.headers.get('content-type')?.includes('json')) {
    // The session has ended, and the plain form gets a page that holds the text.
    form.submit();
    return {};
  }
  const answer: Answer = await response.json();
  if (answer.html === undefined) return answer;
  const isReply = form.matches('.answer-form');
  if (isReply) sessionStorage.removeItem(DRAFT + box.dataset.post);
  show(box, answer.html, isReply ? ['details', '.own-turns'] : ['.reactions']);
  const next = isReply ? 'summary' : `.reactions [value="${button?.value}"]`;
  box.querySelector<HTMLElement>(next)?.focus({ preventScroll: true });
  return answer;
}

document.addEventListener('submit', async (event) => {
  const { target: form, submitter } = event;
  const box = boxOf(form);
  const button = submitter instanceof HTMLButtonElement ? submitter : null;
  if (!box || !(form instanceof HTMLFormElement) || !form.matches('.reactions, .answer-form')) return;
  // From here on the editor keeps the text.
  if (button?.hasAttribute('formaction')) return sessionStorage.removeItem(DRAFT + box.dataset.post);
  event.preventDefault();
  if (form.ariaBusy) return;
  form.ariaBusy = 'true';
  const { text, error } = await send(box, form, button).catch((): Answer => ({ error: OFFLINE }));
  form.ariaBusy = null;
  box.querySelector('[role=status]')?.replaceChildren(error ?? text ?? '');
});

// On a quick site, the second half of a double tap would land on the new button and take the first back.
document.addEventListener('click', (event) => {
  if (event.detail > 1 && event.target instanceof Element && event.target.closest('.reactions')) event.preventDefault();
});

document.addEventListener('input', ({ target }) => {
  const box = boxOf(target);
  if (box && target instanceof HTMLTextAreaElement) sessionStorage.setItem(DRAFT + box.dataset.post, target.value);
});

function resume({ target }: Event): void {
  const box = boxOf(target);
  const text = target instanceof HTMLDetailsElement && target.open ? target.querySelector('textarea') : null;
  if (!box || !text) return;
  text.value ||= sessionStorage.getItem(DRAFT + box.dataset.post) ?? '';
  text.focus();
}

// This event does not bubble.
document.addEventListener('toggle', resume, true);

export {};
