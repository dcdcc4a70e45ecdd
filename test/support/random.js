/** A seeded source of numbers in [0, 1), so that a failing run can be repeated. */
export function seededRandom(seed) {
  let state = seed * 7919 + 1;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}
