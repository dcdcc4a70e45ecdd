import { partsOf } from './titles.js';

// For walls that neither an address nor a form gives away. All but the English phrases are model-translated.

const CONSENT = [
  '(before you continue|bevor (sie|du) zu|avant (de continuer|d.accéder à)|antes de (continuar|ir a)|prima di continuare)( .*)?',
  '(cookies?|privacy|consent|gdpr)[ -]?(consent|wall|gate|notice|settings|preferences|choices|required)|consent',
  '(we (value|care about|respect) )?your privacy( choices| matters)?|we use cookies|cookies? (are )?(disabled|absent)',
  '.* is (now )?(a )?part of the yahoo family of brands|dpg media privacy gate',
  '(cookie|datenschutz)-?(einstellungen|zustimmung)|zustimmung|einwilligung|consentement|age (verification|gate|check)',
];
const LOG_IN = [
  '(please )?(log|sign)[ -]?(in|on|up)( (or|and) (sign ?up|log ?in|register).*| to .*| required| page)?',
  '(authentication|authorization|password) (required|protected)|single sign-on|session expired',
  'anmeld(en|ung)|einloggen|(se )?conne(xion|cter)|inici(ar|a|o de) sesión|accedi|inloggen|entrar|fazer login|logga in',
  'zaloguj się|вход|войти|авторизация|ログイン|登[录錄入]|로그인|تسجيل الدخول',
];
const BOT_CHECK = [
  '(just a|one) (moment|second)(, please)?|please wait( .*verif.*)?|one more step|attention required|client challenge',
  'checking (your browser|if the site).*|(making sure|verify(ing)?|confirm)( that)? you( a|.)re (not )?(a )?(human|(ro)?bot)',
  'are you (a )?(human|(ro)?bot)|(human|bot|robot|browser|security) (check(point)?|verification)|robot or human',
  '(re|h)?captcha( .*(check|challenge|required))?|verification required|pardon our interruption|ddos-guard',
  'vercel security checkpoint|sina visitor system|nur einen moment|un (instant|momento)|один момент|вы не робот|安全验证|验证码',
];
const PAYWALL = [
  '(subscribe|register) (now )?to (read|continue|keep reading|unlock).*|(subscription|payment) required|paywall',
  '(subscribers?|members?)[ -]only( content)?|you(.ve| have) reached your .*limit.*',
];
const ERROR = [
  '((http )?error:? )?(40[0134]|410|429|451|50[0234])(( error)?:? (.*(found|forbidden|error|unavailable|gateway|denied|unauthorized)))?',
  '((oops|sorry|error)\\W+)?((this|that|the) )?(page|file|post|article|video|content|site) (is |was )?(not (found|available)|unavailable|(doesn.t|does not) exist|(can.?t|cannot|could not) be found)',
  'not found|nothing found|forbidden|unauthorized|(access|permission|request) (to this page has been )?(denied|rejected|blocked|restricted)',
  '(you have been )?blocked|too many requests|bad (gateway|request)|service (temporarily )?unavailable',
  '((an? )?(internal )?(server|database|application|unexpected) )?error( page)?|an error (has )?occurred|(oops\\W+)?something went wrong',
  '(site )?(is )?(under|down for) maintenance|maintenance mode|account (has been )?suspended|(this )?domain (is |may be )?for sale|.*\\.\\w+ is for sale',
  '(unavailable|not available) in your (country|region|location)|unsupported browser|browser not supported',
  'seite (wurde )?nicht gefunden|zugriff verweigert|доступ (ограничен|закрыт|запрещ.н)|page (introuvable|non trouvée)|pagina (non trovata|niet gevonden)',
  'página (no|não) encontrada|страница не найдена|ページが見つかりません(でした)?|页面(不存在|未找到)|페이지를 찾을 수 없습니다',
];
const WAITING = [
  'redirect(ing( to .*| you.*)?)?|(page|object|document) (has )?moved|(30[12] )?moved( permanently| temporarily)?|loading',
  '(please )?enable (javascript|cookies).*|javascript is (required|disabled|not available)',
];

const WALL_TITLE = new RegExp(`^(${[CONSENT, LOG_IN, BOT_CHECK, PAYWALL, ERROR, WAITING].flat().join('|')})$`, 'iu');
const WALL_TEXT =
  /^((we|this (web)?site) (and our partners )?uses? cookies|(please |you need to )?enable (javascript|cookies)|(please )?(subscribe|(log|sign) ?in) (now )?to (read|continue|view|see)|this (content|post) is (password.protected|for (paying )?(subscribers|members))|there is no excerpt because|create an account or log in)/i;
const REFUSAL = new RegExp(
  [
    '\\b(blocked|denied|forbidden|restricted|not (be )?(found|available|accessible)|captcha|firewall|(a|not a) (ro)?bot)\\b',
    '(accept|use|allow|enable) (all )?(cookies|javascript)|(log|sign) in to|subscribe to (read|continue)|you are (a )?human',
    'gesperrt|verweigert|akzeptieren|bloqu[ée]|accepter|aceptar|заблокирован|доступ .{0,30}(ограничен|закрыт)|차단|محجوب|拒绝访问',
  ].join('|'),
  'iu',
);

/** For the few words of a page that does not describe itself. */
export function speaksOfRefusal(text: string): boolean {
  return REFUSAL.test(text);
}

/** The part of a title that is what walls and error pages call themselves. */
export function wallPhraseIn(title: string): string | undefined {
  return partsOf(title.slice(0, 300)).find((part) => WALL_TITLE.test(part.replace(/[\s.…!?。！？]+$/, '')));
}

/** For the description of a page that gives its real title, and keeps the rest behind a wall. */
export function isWallText(text: string): boolean {
  return WALL_TEXT.test(text);
}
