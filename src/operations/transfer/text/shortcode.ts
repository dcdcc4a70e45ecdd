/** The arguments of a WordPress or Hugo shortcode: by name, or by their place from `0` if they have none. */
export function shortcodeArguments(text: string): Map<string, string> {
  const values = new Map<string, string>();
  let place = 0;
  for (const [, name, double, single, bare] of text.matchAll(
    /(?:([\w-]{1,40})=)?(?:"([^"]*)"|'([^']*)'|([^\s"']+))/g,
  )) {
    values.set(name?.toLowerCase() ?? String(place++), double ?? single ?? bare ?? '');
  }
  return values;
}
