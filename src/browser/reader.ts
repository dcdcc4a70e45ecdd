// The timeline: articles open in place, J and K step through it, and the server hears where the owner stopped.
import { keepPlace } from './reader/place.js';

const posts = (): HTMLElement[] => [...document.querySelectorAll<HTMLElement>('.arrival')];

/** Without an answer, the link leads to the article's own page, which says what is wrong. */
async function openInPlace(link: HTMLAnchorElement, post: Element): Promise<void> {
  link.ariaBusy = 'true';
  const page = await fetch(link.href).then(
    (response) => response.text(),
    () => '',
  );
  const whole = new DOMParser().parseFromString(page, 'text/html').querySelector('.arrival > .post');
  if (!whole) return location.assign(link.href);
  whole.querySelector('details.folded')?.toggleAttribute('open', post.querySelector('details.folded[open]') !== null);
  const entry = post.parentElement;
  post.replaceWith(whole);
  entry?.focus({ preventScroll: true });
  // The article begins where its title is, which may have left the screen.
  if (whole.getBoundingClientRect().top < 0) entry?.scrollIntoView();
}

document.addEventListener('click', (event) => {
  const link = event.target instanceof Element ? event.target.closest<HTMLAnchorElement>('a[data-opens]') : null;
  const post = link?.closest('.post');
  if (!link || !post || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (!link.ariaBusy) void openInPlace(link, post);
});

document.addEventListener('keydown', ({ key, target, ctrlKey, metaKey, altKey }) => {
  if (ctrlKey || metaKey || altKey || (target instanceof Element && target.closest('input, textarea, select'))) return;
  const topOf = (post: Element): number => Math.round(post.getBoundingClientRect().top);
  const next = key === 'j' ? posts().find((post) => topOf(post) > 1) : undefined;
  const wanted = key === 'k' ? posts().findLast((post) => topOf(post) < -1) : next;
  wanted?.focus({ preventScroll: true });
  wanted?.scrollIntoView();
});

keepPlace(posts);
