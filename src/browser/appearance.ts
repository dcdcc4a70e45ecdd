// Shows an accent in the previews as soon as it is chosen.
import { find } from './page/find.js';

const form = find('.appearance', HTMLFormElement);
const accent = form.elements.namedItem('accent') as RadioNodeList;
const colour = find('[name="colour"]', HTMLInputElement, form);
find('[name="preview"]', HTMLElement, form).hidden = true;

form.addEventListener('change', ({ target }) => {
  if (target === colour) accent.value = 'own';
  else if ((target as HTMLInputElement).name !== 'accent') return;
  for (const theme of form.querySelectorAll('.theme')) {
    const link = find('a', HTMLAnchorElement, theme);
    const url = new URL(link.href);
    url.searchParams.set('accent', accent.value === 'own' ? colour.value : accent.value);
    link.href = url.href;
    // Setting `src` would put each try in the browser's history.
    find('iframe', HTMLIFrameElement, theme).contentWindow?.location.replace(url);
  }
});
