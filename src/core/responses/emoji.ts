const NAME = '[\\w@.+-]{1,60}';
const CODE = new RegExp(`^:${NAME}:$`);
const MAX_CODES = 100;

const PICTURE = '\\p{Extended_Pictographic}[\\uFE0F\\p{Emoji_Modifier}]?[\\u{E0020}-\\u{E007F}]{0,8}';
const EMOJI = new RegExp(
  `^(${PICTURE}(\\u200D${PICTURE}){0,4}|\\p{Regional_Indicator}{2}|[\\d#*]\\uFE0F?\\u20E3)$`,
  'u',
);

/** Whether a text is one emoji that every reader has, as against the `:code:` of a server's own. */
export function isEmoji(text: string): boolean {
  return EMOJI.test(text);
}

/** Anything but an emoji is dropped: a reaction can show without approval, so it must carry no words. */
export function cleanReaction(text: string): string {
  return isEmoji(text) || CODE.test(text) ? text : '';
}

/** Text or HTML without the codes of a server's own emoji, whose pictures no page may load. */
export function withoutEmoji(text: string, names: string[]): string {
  const codes = names.map((name) => `:${name.replace(/^:|:$/g, '')}:`).filter((code) => CODE.test(code));
  if (codes.length === 0) return text;
  const anyCode = codes.slice(0, MAX_CODES).join('|').replace(/[.+]/g, '\\$&');
  // Misskey puts a space of no width on each side.
  return text.replace(new RegExp(`(<[^<>]*>)|\\u200B?(?:${anyCode})\\u200B?`, 'g'), '$1');
}
