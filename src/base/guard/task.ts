/** The input takes too long, or too much stack or memory. */
export class TooComplex extends Error {}

export interface GuardedTask<Input, Output> {
  /** The `import.meta.url` of the module that exports `run` under its own name. */
  module: string;
  /**
   * May be cut off anywhere and run again, so it has to be pure and synchronous, and must load nothing on first use:
   * a half-loaded module stays broken. Input and output have to be cloneable.
   */
  run: (input: Input) => Output;
}
