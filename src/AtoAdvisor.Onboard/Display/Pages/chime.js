// One tone shortly before each change, and an alarm for a braking that had none and for a warning.
const CHIME_S = 5, CHIME_HZ = [880], ALARM_HZ = [1320, 990, 1320], TONE_S = 0.6, APART_S = 0.18;
let sound = null;
let heard = { regime: null, warning: false, announced: null };

// A browser plays nothing until the page has been touched.
export const isBlocked = () => sound !== null && sound.state !== 'running';

export function switchSound(isOn, changed) {
  sound?.close();
  sound = isOn ? new AudioContext() : null;
  sound?.addEventListener('statechange', changed);
}

export function unblock() {
  sound?.resume();
}

function play(frequencies) {
  if (!sound || isBlocked()) return;
  frequencies.forEach((frequency, index) => {
    const startS = sound.currentTime + index * APART_S;
    const tone = new OscillatorNode(sound, { frequency });
    const level = new GainNode(sound);
    level.gain.setValueAtTime(0.3, startS);
    level.gain.exponentialRampToValueAtTime(0.001, startS + TONE_S);
    tone.connect(level).connect(sound.destination);
    tone.start(startS);
    tone.stop(startS + TONE_S);
  });
}

// `shown` names what is on the display, and `next` is what it announces.
export function chimeFor(shown, next, warning) {
  const isNew = shown !== heard.regime;
  const isSuddenBrake = isNew && shown === 'brake' && heard.announced !== 'brake';
  const isChangeNear = next?.inS <= CHIME_S && next.regime !== 'stop' && next.regime !== shown;
  let announced = isNew ? null : heard.announced;
  if (isSuddenBrake || (warning && !heard.warning)) {
    play(ALARM_HZ);
  } else if (isChangeNear && next.regime !== announced) {
    announced = next.regime;
    play(CHIME_HZ);
  }

  heard = { regime: shown, warning, announced };
}
