// A formula is stored as MathML, with the TeX that it was made from in an annotation.

const FORMULA = /<math([^>]*)>(?:(?!<\/?math).)*?<annotation[^>]*>([^<]*)<\/annotation>(?:<\/semantics>)?<\/math>/gs;

/** A formula as it was typed. */
export function formulaSource(tex: string, { display }: { display?: string }): string {
  return display === 'block' ? `$$${tex}$$` : `$${tex}$`;
}

/** Sanitised HTML for where MathML may be stripped, which would make 106 of 10⁶. */
export function withFormulaSources(html: string): string {
  if (!html.includes('<math')) return html;
  return html.replace(FORMULA, (_, attributes: string, tex: string) => {
    const display = / display="(\w+)"/.exec(attributes)?.[1];
    return `<code>${formulaSource(tex, { display })}</code>`;
  });
}
