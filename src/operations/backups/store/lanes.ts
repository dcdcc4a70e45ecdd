/** Enough to hide the way to a distant store, and few enough for a small server's memory. */
const LANES = 3;

/** Works on a few items at a time. After a failure it begins no more, and throws once those under way have ended. */
export async function inLanes<Item>(items: Item[], work: (item: Item, lane: number) => Promise<void>): Promise<void> {
  const waiting = items.values();
  const errors: unknown[] = [];
  const run = async (_: unknown, lane: number): Promise<void> => {
    for (const item of waiting) {
      await work(item, lane).catch((error) => errors.push(error));
      if (errors.length > 0) return;
    }
  };
  await Promise.all(Array.from({ length: LANES }, run));
  if (errors.length > 0) throw errors[0];
}
