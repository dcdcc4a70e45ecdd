/** Asks before the page is left while `isBusy`. Safari on an iPhone asks only what a link's click makes it. */
export function warnOnLeaving(isBusy: () => boolean, risk = 'An upload is not finished, and will be lost.'): void {
  let isConfirmed = false;
  document.addEventListener('click', (event) => {
    const link = (event.target as Element).closest('a[href]:not([target], [download], [href^="#"])');
    const staysHere = event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey;
    if (!link || staysHere || !isBusy()) return;
    isConfirmed = confirm(`${risk} Leave all the same?`);
    if (!isConfirmed) event.preventDefault();
  });
  window.addEventListener('beforeunload', (event) => {
    if (isBusy() && !isConfirmed) event.preventDefault();
    isConfirmed = false;
  });
}
