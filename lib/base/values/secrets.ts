export const MASK = "••••";

const SECRET_WORD = "passw(?:or)?d|passphrase|pwd|secret|token|credential|(?:api|access|private)[._-]?key";
const SECRET_NAME = new RegExp(SECRET_WORD, "i");

/** Each pattern keeps its first group, and masks the rest of what it matches. */
const HIDING_PLACES = [
  // The JDBC URL inside the name of a stock session's MBean. Its punctuation is gone, so nothing in it can be trusted.
  /(_url_)jdbc_[^,\n]*?(?=\)?(?:,|$))/gm,
  // password=…, in a URL, a flag or a property. A value in braces or quotes may hold the separators.
  new RegExp(`((?:${SECRET_WORD})[\\w.-]{0,40} ?= ?)(?:\\{(?:[^}]|\\}\\})*\\}|"[^"]*"|'[^']*'|[^;&\\n]+)`, "gi"),
  // scheme://user:password@host
  /(:\/\/[^\s:/@]*:)[^\s;]+(?=@)/g,
  // jdbc:oracle:thin:user/password@host
  /(jdbc:oracle:\w+:[^\s/@]+\/)(?:"[^"]*"|\S+)(?=@)/gi,
];

/** Whether a property or an attribute of this name is likely to hold a secret. */
export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

/** Masks the passwords that JVMs put inside other text. Where a value's end is in doubt, it masks too much. */
export function maskSecrets(text: string): string {
  return HIDING_PLACES.reduce((masked, place) => masked.replace(place, `$1${MASK}`), text);
}

const JWT = /eyJ[\w-]{8,}\.[\w-]+\.[\w.-]*/g;
const AUTHORIZATION = /\b((?:Bearer|Basic) )[\w.~+/=-]{16,}/g;

/** Masks what is plainly a token, in data that an application may have put anywhere, such as a cache's keys. */
export function maskTokens(text: string): string {
  return text.replace(JWT, MASK).replace(AUTHORIZATION, `$1${MASK}`);
}
