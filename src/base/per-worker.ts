import type { Context } from './context.js';

/** State that one worker keeps for its site, made on first use. */
export function perWorker<T>(create: (context: Context) => T): (context: Context) => T {
  const states = new WeakMap<Context, T>();
  return (context) => {
    const state = states.get(context) ?? create(context);
    states.set(context, state);
    return state;
  };
}
