// In other people's posts, a cover or face that cannot be had would leave an empty box.
const drop = (target: EventTarget | null): unknown =>
  target instanceof HTMLImageElement && target.matches('.cover, .face img, .episode img') && target.remove();

// This event does not bubble.
document.addEventListener('error', ({ target }) => drop(target), true);
for (const image of [...document.images]) if (image.complete && image.naturalWidth === 0) drop(image);
