// Draws a scene of sectorwise_analysis/figures/scene.py. Its texts are users', so they are only
// ever set as text content or as an attribute's value.

const ARROW = "M0 -5L3.5 4.5L0 2.5L-3.5 4.5z";
const SYMBOLS = {
  aircraft: ARROW,
  followed: "M0 -11L8 10L0 5.5L-8 10z",
  airport: "M-6 0a6 6 0 1 0 12 0a6 6 0 1 0 -12 0",
  circled: "M-10 0a10 10 0 1 0 20 0a10 10 0 1 0 -20 0",
};
const AREAS = ["sector", "crossed", "hotspot"];
const LINES = ["requested", "assigned", "straight"];
const PANS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOM_KEYS = { "+": 2, "=": 2, "-": 0.5 };
const UNITS_PER_PX = { least: 0.3, most: 400 };
const CLICK_SLACK_PX = 4;
const NAME_ROOM_PX = { x: 80, y: 42 };

// By map and frame, so that a view outlasts following a flight, or a visit to another page.
const views = new Map();
const maps = new WeakMap();

// Setting an attribute costs a repaint even if its value stays the same.
function update(drawn, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined) drawn.removeAttribute(name);
    else if (drawn.getAttribute(name) !== value) drawn.setAttribute(name, value);
  }
  return drawn;
}

function element(tag, attributes = {}) {
  return update(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);
}

function legendEntry({ look, colour, text }) {
  const path = SYMBOLS[look] ?? (LINES.includes(look) ? "M-8 0h16" : "M-6 -6h12v12h-12z");
  const key = element("svg", { viewBox: "-8 -8 16 16" });
  key.append(element("path", { class: look, color: colour, d: path }));
  const entry = document.createElement("li");
  entry.append(key, text);
  return entry;
}

class LiveMap {
  constructor(root) {
    this.part = (name) => root.querySelector(`.${name}`);
    this.sheet = this.part("sheet");
    this.listenToPointer();
    this.listenToControls();
    new ResizeObserver(() => this.look()).observe(this.sheet);
  }

  show(scene, onPick) {
    Object.assign(this, { scene, onPick, markOf: new Map() });
    this.part("map").style.height = `${scene.height}px`;
    for (const name of ["land", "coast"]) update(this.part(name), { d: scene.land });
    this.draw(this.part("areas"), scene.marks.filter((mark) => AREAS.includes(mark.look)));
    this.draw(this.part("marks"), scene.marks.filter((mark) => !AREAS.includes(mark.look)));
    this.sheet.classList.toggle("following", scene.marks.some((mark) => LINES.includes(mark.look)));
    this.part("legend").replaceChildren(...scene.legend.map(legendEntry));
    this.part("tooltip").hidden = true;
    this.viewName = `${scene.name} ${scene.frame}`;
    this.symbolsUnit = null;
    this.look();
  }

  // A click changes few of the thousands of marks, so their elements are used again.
  draw(group, marks) {
    const elements = [...group.children];
    for (const spare of elements.slice(marks.length)) spare.remove();
    marks.forEach((mark, number) => {
      const drawn = update(elements[number] ?? group.appendChild(element("path")), {
        class: mark.pick ? `${mark.look} pickable` : mark.look,
        color: mark.colour,
        d: mark.path ?? SYMBOLS[mark.look],
        "aria-label": mark.text,
      });
      if (!mark.at) drawn.removeAttribute("transform");
      this.markOf.set(drawn, mark);
    });
  }

  // The middle of the view on the sheet, and how many of the sheet's units make a pixel.
  get view() {
    return views.get(this.viewName) ?? this.firstView;
  }

  get firstView() {
    const [left, top, width, height] = this.scene.frame;
    const unit = Math.max(width / this.sheet.clientWidth, height / this.sheet.clientHeight);
    return { x: left + width / 2, y: top + height / 2, unit };
  }

  move(view) {
    views.set(this.viewName, view);
    this.nextLook ??= requestAnimationFrame(() => {
      this.nextLook = null;
      this.look();
    });
  }

  pan(rightPx, downPx) {
    const { x, y, unit } = this.view;
    this.move({ x: x + rightPx * unit, y: y + downPx * unit, unit });
  }

  // What is so many pixels from the middle stays where it is.
  zoom(factor, rightPx = 0, downPx = 0) {
    const { x, y, unit: was } = this.view;
    const unit = Math.min(Math.max(was / factor, UNITS_PER_PX.least), UNITS_PER_PX.most);
    this.move({ x: x + rightPx * (was - unit), y: y + downPx * (was - unit), unit });
  }

  look() {
    if (!this.sheet.clientWidth) return;
    const { x, y, unit } = this.view;
    const [width, height] = [this.sheet.clientWidth * unit, this.sheet.clientHeight * unit];
    update(this.sheet, { viewBox: `${x - width / 2} ${y - height / 2} ${width} ${height}` });
    if (unit === this.symbolsUnit) return;
    this.symbolsUnit = unit;
    this.placeSymbols(unit);
    this.placeNames(unit);
  }

  placeSymbols(unit) {
    // Thousands of aircraft at full size would hide the sectors, so they shrink in a crowd.
    const { x, y } = this.view;
    const { clientWidth, clientHeight } = this.sheet;
    const isInSight = ({ at }) =>
      at && Math.abs(at[0] - x) < (clientWidth * unit) / 2 && Math.abs(at[1] - y) < (clientHeight * unit) / 2;
    const roomPx = Math.sqrt((clientWidth * clientHeight) / this.scene.marks.filter(isInSight).length);
    const size = Math.min(Math.max(roomPx / 30, 0.45), 1.2);
    for (const [drawn, { at, look }] of this.markOf) {
      if (!at) continue;
      const scale = look === "aircraft" ? unit * size : unit;
      update(drawn, { transform: `translate(${at[0]} ${at[1]}) rotate(${at[2]}) scale(${scale})` });
    }
  }

  placeNames(unit) {
    const taken = [];
    const names = [];
    // A dot would hide the colour of an airport's own symbol.
    const hasSymbols = this.scene.marks.some(({ look }) => look === "airport");
    for (const [name, [x, y]] of this.scene.names) {
      const isNear = (other) =>
        Math.abs(other.x - x) < NAME_ROOM_PX.x * unit && Math.abs(other.y - y) < NAME_ROOM_PX.y * unit;
      if (taken.some(isNear)) continue;
      taken.push({ x, y });
      const text = element("text", { transform: `translate(${x} ${y}) scale(${unit})`, x: hasSymbols ? 9 : -2.5, y: 4 });
      text.textContent = hasSymbols ? name : `• ${name}`;
      names.push(text);
    }
    this.part("names").replaceChildren(...names);
  }

  tell(event) {
    const tooltip = this.part("tooltip");
    const text = this.markOf.get(event.target)?.text;
    tooltip.hidden = !text;
    if (!text) return;
    tooltip.textContent = text;
    const box = this.sheet.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left, event.clientY - box.top];
    tooltip.style.left = `${x < box.width / 2 ? x + 14 : x - 14 - tooltip.offsetWidth}px`;
    tooltip.style.top = `${y < box.height / 2 ? y + 14 : y - 14 - tooltip.offsetHeight}px`;
  }

  listenToPointer() {
    let press = null;
    this.sheet.onpointerdown = (event) => {
      if (event.button !== 0 || !event.isPrimary) return;
      press = { x: event.clientX, y: event.clientY, mark: this.markOf.get(event.target) };
      this.sheet.setPointerCapture(event.pointerId);
    };
    this.sheet.onpointermove = (event) => {
      if (!event.isPrimary) return;
      this.tell(event);
      if (!press) return;
      const [left, up] = [press.x - event.clientX, press.y - event.clientY];
      if (!press.isDrag && Math.hypot(left, up) < CLICK_SLACK_PX) return;
      press = { x: event.clientX, y: event.clientY, isDrag: true };
      this.pan(left, up);
    };
    this.sheet.onpointerup = () => {
      if (press?.mark?.pick) this.onPick(press.mark.pick);
      press = null;
    };
    this.sheet.onpointercancel = () => (press = null);
    this.sheet.onpointerleave = () => (this.part("tooltip").hidden = true);
  }

  listenToControls() {
    this.sheet.onwheel = (event) => {
      event.preventDefault();
      const { left, top, width, height } = this.sheet.getBoundingClientRect();
      const turnedPx = event.deltaMode ? 30 * event.deltaY : event.deltaY;
      this.zoom(2 ** (-turnedPx / 250), event.clientX - left - width / 2, event.clientY - top - height / 2);
    };
    this.sheet.onkeydown = (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (event.key in PANS) this.pan(...PANS[event.key].map((way) => 80 * way));
      else if (event.key in ZOOM_KEYS) this.zoom(ZOOM_KEYS[event.key]);
      else return;
      event.preventDefault();
    };
    this.part("in").onclick = () => this.zoom(2);
    this.part("out").onclick = () => this.zoom(0.5);
    this.part("fit").onclick = () => this.move(this.firstView);
  }
}

export default function ({ parentElement, data, setTriggerValue }) {
  const sheet = parentElement.querySelector(".sheet");
  if (!maps.has(sheet)) maps.set(sheet, new LiveMap(parentElement));
  maps.get(sheet).show(data, (pick) => setTriggerValue("pick", pick));
}
