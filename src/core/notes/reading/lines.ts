/** `reference` is the number that points to a footnote. */
export type Mark = 'strong' | 'emphasis' | 'code' | 'struck' | 'reference';

/** The runs of one link share one of these. */
export interface Link {
  /** In stored form. */
  url: string;
  /** What its microformat says that it is to the note, such as `in-reply-to`. */
  property?: string;
}

/** Words that look alike. */
export interface Run {
  text: string;
  marks: readonly Mark[];
  link?: Link;
}

/** `context` is what the site says around the author's text, such as "In reply to". */
export type Role = 'content' | 'footnote' | 'summary' | 'context';

/** What the elements around some words make of them. */
export interface Setting extends Omit<Run, 'text'> {
  role: Role;
  /** How many quotations deep. */
  quotes: number;
  /** A block of code, whose spaces and line breaks count. */
  isPreformatted: boolean;
}

export interface Line extends Pick<Setting, 'role' | 'quotes' | 'isPreformatted'> {
  runs: Run[];
  /** The bullet or number that a browser puts before a list's item, indented and with its space. */
  marker: string;
  /** It follows an empty line. */
  isParagraph: boolean;
}

/** Collects lines. Breaks and spaces wait for the next word, so that none is doubled or left at an end. */
export class Lines {
  readonly all: Line[] = [];
  #breaks = 2;
  #marker = '';
  #hasSpace = false;

  /** The line so far, or none at the start of one. */
  get #open(): Line | undefined {
    return this.#breaks > 0 ? undefined : this.all.at(-1);
  }

  get isInLine(): boolean {
    return this.#open !== undefined;
  }

  get isInWord(): boolean {
    return this.isInLine && !this.#hasSpace;
  }

  /** One starts a line, and two a paragraph. An item's first paragraph stays beside its marker. */
  break(count: number): void {
    if (!this.#marker) this.#breaks = Math.max(this.#breaks, count);
  }

  lineBreak(): void {
    this.break(this.#breaks + 1);
  }

  startItem(marker: string): void {
    this.break(1);
    // An item that opens with a list of its own has both markers on one line.
    this.#marker = this.#marker ? this.#marker + marker.trimStart() : marker;
  }

  endItem(): void {
    this.#marker = '';
    this.break(1);
  }

  add(text: string, setting: Setting): void {
    const words = setting.isPreformatted ? text : text.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, '');
    if (words !== text && /^[ \t\r\n]/.test(text)) this.#hasSpace = true;
    if (!words) return;
    const { marks, link } = setting;
    const line = this.#open ?? this.#startLine(setting);
    const last = line.runs.at(-1);
    if (last && this.#hasSpace) {
      const shared = marks.filter((mark) => last.marks.includes(mark));
      append(line.runs, { text: ' ', marks: shared, link: link === last.link ? link : undefined });
    }
    append(line.runs, { text: words, marks, link });
    this.#hasSpace = words !== text && /[ \t\r\n]/.test(text.slice(-1));
  }

  #startLine({ role, quotes, isPreformatted }: Setting): Line {
    const line = { role, quotes, isPreformatted, runs: [], marker: this.#marker, isParagraph: this.#breaks > 1 };
    this.all.push(line);
    [this.#breaks, this.#marker] = [0, ''];
    return line;
  }
}

function append(runs: Run[], run: Run): void {
  const last = runs.at(-1);
  if (last && last.link === run.link && last.marks.join() === run.marks.join()) last.text += run.text;
  else runs.push(run);
}

export function textOfRuns(runs: Run[]): string {
  return runs.map(({ text }) => text).join('');
}

export function linksTo({ runs }: Line, property: string): boolean {
  return runs.some(({ link }) => link?.property === property);
}

/** Neighbours that have the same `key`, such as the runs of one link. */
export function groupRuns<Key>(runs: Run[], key: (run: Run) => Key): [Key, Run[]][] {
  const groups: [Key, Run[]][] = [];
  for (const run of runs) {
    const last = groups.at(-1);
    if (last && last[0] === key(run)) last[1].push(run);
    else groups.push([key(run), [run]]);
  }
  return groups;
}

/** For where nothing can be struck through: without a sign, those words would read as meant. */
export function withTildes(runs: Run[]): Run[] {
  const isStruck = (run: Run | undefined): boolean => run?.marks.includes('struck') ?? false;
  return runs.flatMap((run, at) => {
    if (!isStruck(run)) return run;
    // They stay out of a link that is struck whole, as it may be a tag or an address.
    const edge = (neighbour: Run | undefined): Run[] =>
      isStruck(neighbour) ? [] : [{ text: '~~', marks: [], link: neighbour?.link === run.link ? run.link : undefined }];
    return [
      ...edge(runs[at - 1]),
      { ...run, marks: run.marks.filter((mark) => mark !== 'struck') },
      ...edge(runs[at + 1]),
    ];
  });
}
