// A drawing with its pins: one finger pans, two pinch, and a tap opens a pin or places one.
"use strict";

const answer = (data) => upload(new File([JSON.stringify(data)], "answer.json"));

commands.drawing = ({ words, picture, pins, placing }) => {
  const image = element("img", { src: picture, draggable: false });
  const sheet = element("div", { id: "drawing" });
  const frame = element("div", { id: "frame" });
  const view = { x: 0, y: 0, width: 0, fitted: 0 };
  const fingers = new Map();
  let moved = false;
  let placed = null;

  const marker = ({ x, y }, className, textContent) => {
    const made = element("span", { className: `pin ${className}`, textContent });
    Object.assign(made.style, { left: `${x * 100}%`, top: `${y * 100}%` });
    return sheet.appendChild(made);
  };

  // Some of the drawing always stays in sight.
  function draw() {
    const height = (view.width * image.naturalHeight) / image.naturalWidth;
    view.x = Math.min(frame.clientWidth - 80, Math.max(80 - view.width, view.x));
    view.y = Math.min(frame.clientHeight - 80, Math.max(80 - height, view.y));
    Object.assign(sheet.style, { left: `${view.x}px`, top: `${view.y}px`, width: `${view.width}px` });
  }

  function fit() {
    const aspect = image.naturalWidth / image.naturalHeight;
    view.width = view.fitted = Math.min(frame.clientWidth, frame.clientHeight * aspect);
    Object.assign(view, { x: (frame.clientWidth - view.width) / 2, y: (frame.clientHeight - view.width / aspect) / 2 });
    draw();
    return false;
  }

  function zoom(factor, x, y) {
    const width = Math.min(view.fitted * 16, Math.max(view.fitted, view.width * factor));
    const grown = width / view.width;
    Object.assign(view, { x: x - (x - view.x) * grown, y: y - (y - view.y) * grown, width });
  }

  const within = ({ clientX, clientY }) => ({ x: clientX, y: clientY - frame.getBoundingClientRect().top });
  const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

  function tapped({ clientX, clientY }) {
    const box = image.getBoundingClientRect();
    const point = { x: (clientX - box.left) / box.width, y: (clientY - box.top) / box.height };
    if (!placing) {
      const away = pins.map(({ x, y }) => Math.hypot((x - point.x) * box.width, (y - point.y) * box.height));
      const nearest = Math.min(...away);
      if (nearest > 40) return;
      closeOverlay();
      answer({ pin: away.lastIndexOf(nearest) });
    } else if (Math.min(point.x, point.y) >= 0 && Math.max(point.x, point.y) <= 1) {
      sheet.querySelector(".new")?.remove();
      marker((placed = point), "new", "+");
    }
  }

  frame.onpointerdown = (event) => {
    moved = fingers.size > 0;
    fingers.set(event.pointerId, { ...within(event), start: within(event) });
  };
  frame.onpointermove = (event) => {
    const finger = fingers.get(event.pointerId);
    const point = within(event);
    if (!finger || !(moved ||= apart(point, finger.start) > SLOP)) return;
    const other = [...fingers.values()].find((each) => each !== finger);
    if (other) zoom(apart(point, other) / Math.max(1, apart(finger, other)), other.x, other.y);
    else Object.assign(view, { x: view.x + point.x - finger.x, y: view.y + point.y - finger.y });
    Object.assign(finger, point);
    draw();
  };
  frame.onpointerup = (event) => fingers.delete(event.pointerId) && !moved && tapped(event);
  frame.onpointercancel = frame.onpointerleave = (event) => fingers.delete(event.pointerId);
  frame.onwheel = (event) => {
    zoom(event.deltaY < 0 ? 1.25 : 0.8, within(event).x, within(event).y);
    draw();
  };

  image.onload = () => new ResizeObserver(fit).observe(frame);
  sheet.append(image);
  frame.append(sheet);
  for (const pin of pins) marker(pin, pin.verdict, pin.sign).dataset.label = pin.label ?? "";
  const done = placing ? [[words.done, () => Boolean(placed) && answer(placed)]] : [];
  overlay(words.title, frame, [[words.back, leave], [words.fit, fit], ...done]);
};
