export interface Invocation {
  positionals: string[];
  flags: Record<string, string | boolean | undefined>;
}

/** What each file in this folder exports as `command`. */
export interface Command {
  /** Printed by `--help`. The first line is the usage. */
  help: string;
  options?: Record<string, { type: 'boolean' | 'string' }>;
  /** The fewest and the most positional arguments. Default: none. */
  arity?: [number, number];
  /** Resolves to the exit code. A user's mistake is thrown as a `UserError`. */
  run(invocation: Invocation): Promise<number>;
}
