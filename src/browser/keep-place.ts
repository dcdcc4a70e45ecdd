// The address brings the owner back to the row that they acted on. This puts it exactly where it was on the screen.
const KEY = 'starpunk-place';
const NOTICE_MARGIN = 8;

const here = document.getElementById('here');
const top = sessionStorage.getItem(KEY);
sessionStorage.removeItem(KEY);
if (here && top !== null) {
  // A row that is gone may have begun above the screen. Its notice, with Undo, must not.
  const highest = here.nextElementSibling?.matches('.notice') ? NOTICE_MARGIN : -Infinity;
  // Until the page has loaded, the browser goes back to the anchor again and again, so the anchor has to say it.
  here.style.scrollMarginTop = `${Math.max(Number(top), highest)}px`;
  here.scrollIntoView();
}

document.addEventListener('click', ({ target }) => {
  const row = target instanceof Element && target.closest('button, .button')?.closest('.event');
  if (row) sessionStorage.setItem(KEY, String(row.getBoundingClientRect().top));
});

export {};
