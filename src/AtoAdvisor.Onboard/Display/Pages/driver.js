import { byId, choice, chooseTheme, follow, setText } from './page.js';
import { drawDial } from './dial.js';
import { drawStrip } from './strip.js';

const RING = 'M50 4a46 46 0 1 0 .01 0zM50 20a30 30 0 1 1-.01 0z';
const LOOKS = {
  power: { word: 'POWER', before: 'up to', shape: 'M50 6 96 90H4z' },
  cruise: { word: 'CRUISE', before: 'at', shape: 'M4 24h92v20H4zM4 56h92v20H4z' },
  coast: { word: 'COAST', before: 'to', shape: RING },
  brake: { word: 'BRAKE', before: 'to', shape: 'M50 94 4 10h92z' },
  standing: { word: 'WAIT', shape: 'M20 10h22v80H20zM58 10h22v80H58z' },
  arrived: { word: 'ARRIVED', shape: 'M12 12h76v76H12z' },
  unavailable: { word: 'NO ADVICE', shape: 'M20 6 50 36 80 6 94 20 64 50 94 80 80 94 50 64 20 94 6 80 36 50 6 20z' },
};
const UNITS = {
  kmh: { name: 'km/h', perKmh: 1, far: metres => metres < 1000 ? `${Math.round(metres)} m` : `${(metres / 1000).toFixed(1)} km` },
  mph: { name: 'mph', perKmh: 1 / 1.609344, far: metres => metres < 800 ? `${Math.round(metres / 0.9144)} yd` : `${(metres / 1609.344).toFixed(1)} mi` },
};
const BAR_S = 30, CHIME_S = 5;
let unit, sound, chimedFor, redraw;

const lasting = seconds => seconds < 100 ? `${Math.ceil(seconds)} s` : `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')} min`;

// Rounded down where rounding up would show a target over the limit.
const speed = (kmh, limitKmh = Infinity) => `${Math.min(Math.round(kmh * unit.perKmh), Math.floor(limitKmh * unit.perKmh + 1e-6))} ${unit.name}`;

function showAdvice(advice, reason) {
  const state = advice?.state ?? 'unavailable', isRunning = state === 'running' && advice.regime in LOOKS;
  const look = LOOKS[isRunning ? advice.regime : state] ?? LOOKS.unavailable;
  Object.assign(document.body.dataset, { state, regime: isRunning ? advice.regime : '' });
  byId('shape').firstChild.setAttribute('d', look.shape);
  setText('regime', look.word);
  setText('reason', reason);
  setText('target', !isRunning ? '' : advice.target_speed_kmh < 0.1 ? 'to a stop' : `${look.before} ${speed(advice.target_speed_kmh, advice.limit_kmh)}`);

  const next = isRunning ? advice.next : state === 'standing' ? { regime: 'depart', in_s: advice.depart_in_s } : null;
  const then = LOOKS[next?.regime];
  setText('next-text', !next ? '' : next.regime === 'depart' ? 'Depart in' : !then ? 'Stop in' : `Then ${next.regime}${next.regime === 'coast' || next.target_speed_kmh < 0.1 ? '' : ` ${then.before} ${speed(next.target_speed_kmh)}`} in`);
  setText('countdown', next ? lasting(next.in_s) : '');
  byId('bar').style.width = `${100 * Math.min((next?.in_s ?? 0) / BAR_S, 1)}%`;

  const change = `${document.body.dataset.regime}>${next?.regime}`;
  if (next?.in_s <= CHIME_S && change !== chimedFor && next.regime !== 'stop' && next.regime !== advice.regime) chime(chimedFor = change);
}

function showJourney(advice) {
  const stop = advice?.stop, delayS = Math.round(stop?.delay_s), energy = advice?.energy;
  setText('stop-label', advice?.state === 'arrived' ? 'At' : 'Next stop');
  setText('stop', stop?.name ?? advice?.at ?? '');
  setText('distance', stop ? unit.far(Math.max(stop.in_m, 0)) : '');
  setText('due', stop ? new Date(Math.round(Date.parse(stop.due) / 1000) * 1000).toLocaleTimeString('en-GB') : '');
  setText('delay', !stop ? '' : Math.abs(delayS) < 3 ? 'on time' : `${lasting(Math.abs(delayS))} ${delayS > 0 ? 'late' : 'early'}`);
  setText('energy', energy ? `${energy.used_kwh?.toFixed(1) ?? '–'} / ${energy.planned_kwh.toFixed(1)}` : '');
}

function chime() {
  if (!sound) return;
  sound.resume();
  const tone = new OscillatorNode(sound, { frequency: 880 }), level = new GainNode(sound, { gain: 0.3 });
  level.gain.exponentialRampToValueAtTime(0.001, sound.currentTime + 0.6);
  tone.connect(level).connect(sound.destination);
  tone.start();
  tone.stop(sound.currentTime + 0.6);
}

chooseTheme();
choice('unit', Object.keys(UNITS), name => UNITS[name].name, name => { unit = UNITS[name]; redraw?.(); });
choice('chime', ['off', 'on'], value => `Chime ${value}`, value => { sound?.close(); sound = value === 'on' ? new AudioContext() : null; });
redraw = follow(({ advice, reason, plan }) => {
  showAdvice(advice, reason);
  showJourney(advice);
  drawDial(byId('dial'), advice, plan, unit);
  drawStrip(byId('strip'), advice, advice?.stop && plan?.plan_id === advice.plan_id ? plan : null, unit);
});
