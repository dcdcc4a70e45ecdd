const HEADING = /<h\d(?: [^>]*)? id="n\d+-([^"]+)"[^>]*>/g;
/** The ids that a note's page may need for its other parts. */
const RESERVED =
  /^(main|responses(-heading)?|comment-(form|hint|[\da-f]{16})|(response|answer)-\d+|(photo|tile)-\d+-\d+|n\d+-.*)$/;

/** Links from elsewhere name a heading without the note's number, so on the note's own page it has that id too. */
export function withPlainHeadingIds(html: string): string {
  return html.replace(HEADING, (tag, id: string) => (RESERVED.test(id) ? tag : `${tag}<span id="${id}"></span>`));
}
