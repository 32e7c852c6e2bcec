import { chimeFor, isBlocked, switchSound, unblock } from './chime.js';
import { showChoices } from './choices.js';
import { demoLapse, showDemo } from './demo.js';
import { drawDial } from './dial.js';
import { follow } from './feed.js';
import { brakingText, coming, instruction, signalText, warningText } from './instruction.js';
import { showJourney } from './journey.js';
import { LANGUAGES, browsersLanguage, lasting, say, speak } from './language.js';
import { byId, choice, chooseTheme, fitAll, setText } from './page.js';
import { drawStrip } from './strip.js';
import { UNITS } from './units.js';

const BAR_S = 30;
const redraw = follow(render);
const settings = {
  theme: chooseTheme(redraw),
  unit: choice('unit', Object.keys(UNITS), redraw),
  chime: choice('chime', ['off', 'on'], value => { switchSound(value === 'on', redraw); redraw(); }),
  lang: choice('lang', Object.keys(LANGUAGES), code => { speak(code); redraw(); }, browsersLanguage()),
};

function showInstruction(advice, reason, unit, isInShadow) {
  const shown = instruction(advice, unit, isInShadow);
  const next = coming(advice, unit);
  const warning = advice?.warning === true;
  Object.assign(document.body.dataset, { state: advice?.state ?? 'unavailable', regime: shown.name, warning });
  byId('shape').firstChild.setAttribute('d', shown.shape);
  setText('regime', shown.word);
  setText('target', shown.detail);
  setText('reason', reason);
  setText('warning', warningText(advice));
  setText('braking', brakingText(advice, unit));
  setText('signal', signalText(advice, unit));

  byId('next').hidden = !next;
  setText('countdown', next ? lasting(next.inS) : '');
  setText('next-text', next?.text ?? '');
  byId('bar').style.width = `${100 * Math.min((next?.inS ?? 0) / BAR_S, 1)}%`;
  chimeFor(shown.name, next, warning);
}

function showFrame(status, unit) {
  for (const element of document.querySelectorAll('[data-say]')) setText(element.id, say(element.dataset.say));
  for (const id of ['dial', 'strip']) byId(id).setAttribute('aria-label', say(id));
  setText('studies', status?.studies_only ? say('studiesOnly') : '');
  setText('ground', status?.faults?.some(fault => fault.part === 'broker') ? `${say('groundDown')} ·` : '');
  setText('theme', say(settings.theme.value));
  setText('unit', unit.name);
  setText('chime', say(isBlocked() ? 'chimeBlocked' : { on: 'chimeOn', off: 'chimeOff' }[settings.chime.value]));
  byId('chime').classList.toggle('asks', isBlocked());
}

function render({ advice, reason, lapse, plan, status, demo, cab, isAlive }) {
  const unit = UNITS[settings.unit.value];
  const why = demoLapse(demo, advice) ?? lapse;
  showFrame(status, unit);
  showDemo(demo, advice);
  showChoices(isAlive ? cab : null, status);
  showInstruction(advice, why === 'withdrawn' && reason ? reason : why ? say(why) : '', unit, why === 'shadowNote');
  showJourney(advice, status, unit);
  drawDial(byId('dial'), advice, plan, unit);
  drawStrip(byId('strip'), advice, advice?.stop && plan?.plan_id === advice.plan_id ? plan : null, unit);
}

for (const [name, setting] of Object.entries(settings)) byId(name).onclick = setting.step;

// The tap that the button asks for lets the sound through, and must not switch it off.
byId('chime').onclick = () => byId('chime').classList.contains('asks') || settings.chime.step();
addEventListener('click', unblock);
addEventListener('keydown', unblock);
addEventListener('resize', fitAll);
