import { draw } from './page.js';

const GAP_PX = 3;
const ruler = document.createElement('canvas').getContext('2d');

// Sets the labels of one drawing so that none covers another or leaves the frame. The first to ask gets its place.
export class Labels {
  #taken = [];
  #widthPx;
  #emPx;
  elements = [];

  constructor(svg) {
    const style = getComputedStyle(svg);
    this.#widthPx = svg.getBoundingClientRect().width;
    this.#emPx = parseFloat(style.fontSize);
    ruler.font = `600 ${style.fontSize} ${style.fontFamily}`;
  }

  widthOf(text) {
    return ruler.measureText(text).width;
  }

  keepClear(box) {
    this.#taken.push(box);
  }

  // Each place is [x, y, side], where side is 0 for text that starts at x, 0.5 for centred text, and 1 for text that ends
  // there. A label that finds none of them free is left out.
  place(text, kind, places) {
    const width = Math.min(this.widthOf(text), this.#widthPx - 2 * GAP_PX);
    const boxes = places.map(([x, y, side]) => {
      const left = Math.min(Math.max(x - side * width, GAP_PX), this.#widthPx - GAP_PX - width);
      return { left, right: left + width, top: y - 0.62 * this.#emPx, bottom: y + 0.62 * this.#emPx };
    });
    const box = boxes.find(each => !this.#taken.some(other => touch(each, other)));
    if (!box) return;

    const squeezed = this.widthOf(text) > width ? { textLength: width, lengthAdjust: 'spacingAndGlyphs' } : {};
    const middle = { x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2 };
    this.#taken.push(box);
    this.elements.push(draw('text', { class: `middle ${kind}`, ...middle, ...squeezed }, text));
  }
}

function touch(a, b) {
  return a.left < b.right + GAP_PX && b.left < a.right + GAP_PX && a.top < b.bottom && b.top < a.bottom;
}
