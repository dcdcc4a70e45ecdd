// The address brings the owner back to the row that they acted on. This puts it exactly where it was on the screen.
const KEY = 'starpunk-place';

const here = document.getElementById('here');
const top = sessionStorage.getItem(KEY);
sessionStorage.removeItem(KEY);
if (here && top !== null) {
  // Until the page has loaded, the browser goes back to the anchor again and again, so the anchor has to say it.
  here.style.scrollMarginTop = `${top}px`;
  here.scrollIntoView();
}

document.addEventListener('click', ({ target }) => {
  const row = target instanceof Element && target.closest('button, .button')?.closest('.event');
  if (row) sessionStorage.setItem(KEY, String(row.getBoundingClientRect().top));
});

export {};
