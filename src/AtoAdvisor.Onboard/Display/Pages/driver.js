import { byId, choice, chooseTheme, follow, setText } from './page.js';
import { drawDial } from './dial.js';
import { drawStrip } from './strip.js';
import { coming, instruction, lasting, signalText } from './words.js';

const UNITS = {
  kmh: { name: 'km/h', perKmh: 1, far: metres => metres < 1000 ? `${Math.round(metres)} m` : `${(metres / 1000).toFixed(1)} km` },
  mph: { name: 'mph', perKmh: 1 / 1.609344, far: metres => metres < 800 ? `${Math.round(metres / 0.9144)} yd` : `${(metres / 1609.344).toFixed(1)} mi` },
};
const BAR_S = 30, CHIME_S = 5;
let unit, sound, chimedFor, redraw;

function showInstruction(advice, reason) {
  const state = advice?.state ?? 'unavailable';
  const shown = instruction(advice, unit);
  const regime = state === 'running' ? advice.regime : '';
  Object.assign(document.body.dataset, { state, regime, warning: advice?.warning === true });
  byId('shape').firstChild.setAttribute('d', shown.shape);
  setText('regime', shown.word);
  setText('target', shown.detail);
  setText('reason', reason);
  setText('signal', signalText(advice?.signal, unit));
}

function showNext(advice) {
  const next = coming(advice, unit);
  byId('next').hidden = !next;
  setText('next-text', next?.text ?? '');
  setText('countdown', next ? lasting(next.inS) : '');
  byId('bar').style.width = `${100 * Math.min((next?.inS ?? 0) / BAR_S, 1)}%`;

  const change = `${document.body.dataset.regime}>${next?.regime}`;
  const isChangeNear = next?.inS <= CHIME_S && next.regime !== 'stop' && next.regime !== advice.regime;
  if (isChangeNear && change !== chimedFor) {
    chimedFor = change;
    chime();
  }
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
  showInstruction(advice, reason);
  showNext(advice);
  showJourney(advice);
  drawDial(byId('dial'), advice, plan, unit);
  drawStrip(byId('strip'), advice, advice?.stop && plan?.plan_id === advice.plan_id ? plan : null, unit);
});
