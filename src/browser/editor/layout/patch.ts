/** Each shown node's markup as it arrived. The node itself changes when a fold is opened. */
const sources = new WeakMap<Node, string>();

const sourceOf = (node: Node): string =>
  sources.get(node) ?? (node instanceof Element ? node.outerHTML : `${node.textContent}`);

function noteSources(node: Node): void {
  sources.set(node, sourceOf(node));
  node.childNodes.forEach(noteSources);
}

function isSameElement(shown?: Node, wanted?: Node): boolean {
  const tagOf = (node: Element): string => (node.cloneNode() as Element).outerHTML.replace(' open=""', '');
  return shown instanceof Element && wanted instanceof Element && tagOf(shown) === tagOf(wanted);
}

/** Replaces only what differs, so that pictures do not load again, a video plays on and a fold stays open. */
export function patchChildren(shown: Node, wanted: Node): void {
  const [old, fresh] = [[...shown.childNodes], [...wanted.childNodes]];
  const isKept = (at: number): boolean => {
    const [one, other] = [old.at(at), fresh.at(at)];
    return one !== undefined && other !== undefined && sourceOf(one) === sourceOf(other);
  };
  let after: ChildNode | undefined;
  while (isKept(-1)) {
    after = old.pop();
    fresh.pop();
  }
  for (const [at, node] of fresh.entries()) {
    const former = old[at];
    if (isKept(at)) continue;
    if (former && isSameElement(former, node)) {
      sources.set(former, sourceOf(node));
      patchChildren(former, node);
    } else {
      noteSources(node);
      if (former) former.replaceWith(node);
      else shown.insertBefore(node, after ?? null);
    }
  }
  for (const node of old.slice(fresh.length)) node.remove();
}
