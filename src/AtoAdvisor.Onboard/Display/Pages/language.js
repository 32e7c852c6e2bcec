// The language in use, and numbers and times as the driver reads them.
import en from './words/en.js';
import de from './words/de.js';
import fr from './words/fr.js';
import zh from './words/zh.js';

export const LANGUAGES = { en, de, fr, zh };
const LONGEST_IN_SECONDS = 99;
let code = 'en';

export function speak(chosen) {
  code = chosen;
  document.documentElement.lang = chosen;
}

export function browsersLanguage() {
  return navigator.languages.map(tag => tag.split('-')[0]).find(each => Object.hasOwn(LANGUAGES, each)) ?? 'en';
}

export function say(key, values = {}) {
  return LANGUAGES[code][key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

export function decimal(value) {
  return value.toLocaleString(code, { minimumFractionDigits: 1, maximumFractionDigits: 1 });
}

export function lasting(seconds) {
  const wholeS = Math.ceil(seconds);
  if (wholeS <= LONGEST_IN_SECONDS) return say('seconds', { count: wholeS });
  return say('minutes', { count: Math.round(wholeS / 60) });
}

// In the timetable's zone, since a cab's computer is often left on UTC. An older service does not tell it.
export function timeOfDay(unixMs, utcOffsetMin) {
  const offsetMin = utcOffsetMin ?? -new Date(unixMs).getTimezoneOffset();
  const local = new Date(unixMs + 60_000 * offsetMin);
  return Number.isNaN(local.getTime()) ? '' : local.toISOString().slice(-13, -5);
}
