/** Capitals that are read letter by letter: one or two, up to the next word or digit, or a longer run that no one could say. */
const INITIALS = /^(?:[A-Z]{1,2}(?![a-zA-Z])|[A-Z]{1,3}(?=[A-Z][a-z])|[^AEIOU\W\d_a-z]{3}|URL|URI|UUID|USB|UDP|UTC)/;
const SPOKEN_WITH_VOWEL = /^(?:[ai]|e(?!u)|o(?!n(?:ce|e(?![a-z])))|u(?!ni(?![mn]|d[^i])|[bkrst][aeiou])|hour|honest)/;

/** A name with `a` or `an` before it, by how it is most likely said: `an Order`, `a User`, `an SMTPClient`. */
export function withArticle(name: string): string {
  const firstWord = /^[A-Z]?[a-z]+/.exec(name)?.[0] ?? name;
  const takesAn = INITIALS.test(name) ? /^[AEFHILMNORSX]/.test(name) : SPOKEN_WITH_VOWEL.test(firstWord.toLowerCase());
  return `${takesAn ? 'an' : 'a'} ${name}`;
}
