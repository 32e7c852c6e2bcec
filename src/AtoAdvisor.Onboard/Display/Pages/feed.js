// The latest messages, kept up to date.
const STALE_MS = 1850, SILENT_LINK_MS = 6000, RECONNECT_MS = 700, WATCH_MS = 250, GATHER_MS = 30;

// The service sends its status each second.
const STALE_STATUS_MS = 3500;

// `advice` is null whenever it must not be shown. Then `reason` has the service's own words, or else `lapse` is the key
// of the page's. `status` is the last that came, and `isAlive` says whether it still holds.
export function follow(render) {
  const now = { advice: null, reason: null, lapse: 'connecting', plan: null, estimate: null, status: null, isAlive: false, demo: null, cab: null };
  let source, staleTimer, statusTimer, heardAt, isDue = false;

  const changed = () => {
    if (!isDue) setTimeout(() => { isDue = false; render(now); }, GATHER_MS);
    isDue = true;
  };
  const withdraw = (lapse, reason = null) => {
    clearTimeout(staleTimer);
    Object.assign(now, { advice: null, lapse, reason });
    changed();
  };
  const loseService = () => {
    now.isAlive = false;
    changed();
  };
  const handlers = {
    advice(advice) {
      if (advice?.shadow === true) return withdraw('shadowNote');
      if (!['standing', 'running', 'arrived'].includes(advice?.state)) return withdraw('withdrawn', advice?.reason?.toString());
      clearTimeout(staleTimer);
      staleTimer = setTimeout(withdraw, Math.min(STALE_MS, 1000 * advice.valid_for_s), 'stale');
      Object.assign(now, { advice, lapse: null, reason: null });
    },
    plan(plan) { now.plan = plan?.profile?.position_m?.length > 1 ? plan : null; },
    estimate(estimate) { now.estimate = estimate; },
    status(status) {
      clearTimeout(statusTimer);
      statusTimer = setTimeout(loseService, STALE_STATUS_MS);
      now.isAlive = status?.state === 'online';
      now.status = now.isAlive ? status : { ...now.status, ...status };
      if (status?.state === 'offline') withdraw('offline');
    },
    link({ connected }) {
      now.cab = null;
      withdraw(connected ? 'waiting' : 'brokerDown');
      if (!connected) loseService();
    },
    cab(cab) { now.cab = cab; },
    demo(demo) { now.demo = demo; },
  };

  const connect = () => {
    source?.close();
    heardAt = performance.now();
    source = new EventSource('events');
    source.onerror = () => {
      source.close();
      heardAt = performance.now() - SILENT_LINK_MS + RECONNECT_MS;
      withdraw('serviceDown');
      loseService();
    };
    for (const [kind, handle] of Object.entries(handlers)) {
      source.addEventListener(kind, event => {
        heardAt = performance.now();
        handle(event.data ? JSON.parse(event.data) : null);
        changed();
      });
    }
  };

  // A link can die without a word, so one that is silent is opened anew.
  setInterval(() => performance.now() - heardAt > SILENT_LINK_MS && connect(), WATCH_MS);
  addEventListener('resize', changed);
  connect();
  changed();
  return changed;
}
