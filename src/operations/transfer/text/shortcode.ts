const ARGUMENT = /(?:([\w-]{1,40})(?: ?= ?|: ?(?=["'])))?(?:"((?:\\"|[^"])*)"|'([^']*)'|`([^`]*)`|([^\s"',][^\s"']*))/g;

/** The arguments of a shortcode or template tag: by name, or by their place from `0` if they have none. */
export function shortcodeArguments(text: string): Map<string, string> {
  const values = new Map<string, string>();
  let place = 0;
  for (const [whole, name, double, single, ticked, bare] of text.matchAll(ARGUMENT)) {
    const value = double?.replaceAll('\\"', '"') ?? single ?? ticked ?? bare?.replace(/,$/, '') ?? whole;
    values.set(name?.toLowerCase() ?? String(place++), value);
  }
  return values;
}
