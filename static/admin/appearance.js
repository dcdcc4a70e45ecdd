// Shows an accent in the previews as soon as it is chosen.
const form = document.querySelector('.appearance');
form.elements.preview.hidden = true;

form.addEventListener('change', ({ target }) => {
  const { accent, colour } = form.elements;
  if (target === colour) accent.value = 'own';
  else if (target.name !== 'accent') return;
  for (const theme of form.querySelectorAll('.theme')) {
    const link = theme.querySelector('a');
    const url = new URL(link.href);
    url.searchParams.set('accent', accent.value === 'own' ? colour.value : accent.value);
    link.href = url;
    // Setting `src` would put each try in the browser's history.
    theme.querySelector('iframe').contentWindow.location.replace(url);
  }
});
