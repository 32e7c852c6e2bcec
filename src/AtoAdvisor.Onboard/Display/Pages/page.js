// What both pages share. Text from a message only ever becomes textContent, never markup.
export const byId = id => document.getElementById(id);

export function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

export function draw(tag, attributes, text) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  return element;
}

// A button that steps through some values. The address (?theme=night) comes first, then what was chosen last.
export function choice(name, values, label, changed, usual = values[0]) {
  let value = [new URLSearchParams(location.search).get(name), localStorage.getItem(name), usual].find(wish => values.includes(wish));
  const apply = () => { byId(name).textContent = label(value); changed(value); };
  byId(name).onclick = () => {
    value = values[(values.indexOf(value) + 1) % values.length];
    localStorage.setItem(name, value);
    apply();
  };
  apply();
}

export const chooseTheme = () => choice('theme', ['day', 'night'], theme => theme === 'day' ? 'Day' : 'Night',
  theme => { document.documentElement.dataset.theme = theme; }, matchMedia('(prefers-color-scheme: dark)').matches ? 'night' : 'day');

// The latest messages, kept up to date. `advice` is null, with a `reason`, whenever it must not be shown.
export function follow(render) {
  const STALE_MS = 1850, SILENT_LINK_MS = 6000;
  const now = { advice: null, reason: 'Connecting…', plan: null, estimate: null, status: null };
  let source, staleTimer, heardAt, isDue = false;

  const changed = () => {
    if (!isDue) setTimeout(() => { isDue = false; render(now); }, 30);
    isDue = true;
  };
  const withdraw = reason => {
    clearTimeout(staleTimer);
    Object.assign(now, { advice: null, reason });
    changed();
  };
  const handlers = {
    advice(advice) {
      if (!['standing', 'running', 'arrived'].includes(advice?.state)) return withdraw(String(advice?.reason ?? 'The advice is withdrawn.'));
      clearTimeout(staleTimer);
      staleTimer = setTimeout(withdraw, Math.min(STALE_MS, 1000 * advice.valid_for_s), 'No fresh advice is arriving.');
      Object.assign(now, { advice, reason: '' });
    },
    plan(plan) { now.plan = plan?.profile?.position_m?.length > 1 ? plan : null; },
    estimate(estimate) { now.estimate = estimate; },
    status(status) {
      now.status = status;
      if (status?.state === 'offline') withdraw('The service is offline.');
    },
    link({ connected }) { withdraw(connected ? 'Waiting for advice…' : 'The link to the broker is down.'); },
  };

  const connect = () => {
    source?.close();
    heardAt = performance.now();
    source = new EventSource('events');
    source.onerror = () => {
      source.close();
      heardAt = performance.now() - SILENT_LINK_MS + 700;
      withdraw('The link to the service is down.');
    };
    for (const [kind, handle] of Object.entries(handlers)) {
      source.addEventListener(kind, event => {
        heardAt = performance.now();
        handle(JSON.parse(event.data));
        changed();
      });
    }
  };

  // A link can die without a word, so one that is silent is opened anew.
  setInterval(() => performance.now() - heardAt > SILENT_LINK_MS && connect(), 250);
  addEventListener('resize', changed);
  connect();
  changed();
  return changed;
}
