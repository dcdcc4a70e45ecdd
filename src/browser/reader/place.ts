const PAUSE_MS = 1000;
/** In pixels. A post of which less is left on the screen has been read. */
const SLIVER = 120;

/** Tells the server which post is at the top of the screen, whenever scrolling pauses and when the page is left. */
export function keepPlace(posts: () => HTMLElement[]): void {
  const { place: address, csrf = '' } = document.querySelector<HTMLElement>('.timeline')?.dataset ?? {};
  if (!address) return;
  let [timer, told]: [number | undefined, string] = [undefined, ''];

  function tell(): void {
    clearTimeout(timer);
    const all = posts();
    const top = all.find((post) => post.getBoundingClientRect().bottom > SLIVER) ?? all.at(-1);
    // A glance at the head of a page leaves the place where it was.
    if (!address || !top || top.id === told || (top === all[0] && !told)) return;
    told = top.id;
    const body = new URLSearchParams({ _csrf: csrf, at: top.id.replace('post-', '') });
    fetch(address, { method: 'POST', body, keepalive: true, redirect: 'manual' }).catch(() => {});
  }

  addEventListener('scroll', () => {
    clearTimeout(timer);
    timer = setTimeout(tell, PAUSE_MS);
  });
  document.addEventListener('visibilitychange', () => document.hidden && tell());
}
