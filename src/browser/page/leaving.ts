/** Asks before the page is left while `isUploading`. Safari on an iPhone asks only what a link's click makes it. */
export function warnOnLeaving(isUploading: () => boolean): void {
  let isConfirmed = false;
  document.addEventListener('click', (event) => {
    const link = (event.target as Element).closest('a[href]:not([target], [download], [href^="#"])');
    const staysHere = event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey;
    if (!link || staysHere || !isUploading()) return;
    isConfirmed = confirm('An upload is not finished, and will be lost. Leave all the same?');
    if (!isConfirmed) event.preventDefault();
  });
  window.addEventListener('beforeunload', (event) => {
    if (isUploading() && !isConfirmed) event.preventDefault();
    isConfirmed = false;
  });
}
