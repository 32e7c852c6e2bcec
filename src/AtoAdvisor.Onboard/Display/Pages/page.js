// What the pages share. Text from a message only ever becomes textContent, never markup.
const SMALLEST_PX = 11, SHRINK = 0.92;

export const byId = id => document.getElementById(id);

// An element with data-room may be so many rem high. Its text shrinks to fit, and is never cut.
export function fit(element) {
  if (!element.dataset.room) return;
  element.style.fontSize = '';
  const roomPx = element.dataset.room * parseFloat(getComputedStyle(document.documentElement).fontSize);
  let sizePx = parseFloat(getComputedStyle(element).fontSize);
  while (sizePx > SMALLEST_PX && (element.offsetHeight > roomPx || element.scrollWidth > element.clientWidth)) {
    sizePx = Math.max(sizePx * SHRINK, SMALLEST_PX);
    element.style.fontSize = `${sizePx}px`;
  }
}

export const fitAll = () => document.querySelectorAll('[data-room]').forEach(fit);

export function setText(id, text) {
  const element = byId(id);
  if (element.textContent === text) return;
  element.textContent = text;
  fit(element);
}

export function fillTable(table, headers, rows) {
  const row = (tag, cells) => {
    const element = document.createElement('tr');
    for (const cell of cells) element.appendChild(document.createElement(tag)).textContent = cell ?? '–';
    return element;
  };
  table.replaceChildren(...headers ? [row('th', headers)] : [], ...rows.map(cells => row('td', cells)));
}

export function draw(tag, attributes, text) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  return element;
}

// A setting that steps through some values. What was chosen last stays until the address (?theme=night) is changed.
export function choice(name, values, changed, usual = values[0]) {
  const addressed = new URLSearchParams(location.search).get(name);
  const isOverruled = addressed !== null && addressed !== localStorage.getItem(`${name}.addressed`);
  const wishes = [isOverruled ? null : localStorage.getItem(name), addressed, usual];
  const setting = {
    value: wishes.find(wish => values.includes(wish)),
    step() {
      setting.value = values[(values.indexOf(setting.value) + 1) % values.length];
      localStorage.setItem(name, setting.value);
      if (addressed !== null) localStorage.setItem(`${name}.addressed`, addressed);
      changed(setting.value);
    },
  };
  changed(setting.value);
  return setting;
}

export function chooseTheme(changed) {
  const usual = matchMedia('(prefers-color-scheme: dark)').matches ? 'night' : 'day';
  return choice('theme', ['day', 'night'], theme => {
    document.documentElement.dataset.theme = theme;
    changed();
  }, usual);
}
