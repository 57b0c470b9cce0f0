// What textual-serve's terminal lacks on a tablet: taps that do not raise the keyboard, swipes, uploads, downloads.
"use strict";

const byId = (id) => document.getElementById(id);
const terminal = byId("terminal");
const SLOP = 18; // px that a gloved finger may slide and still be tapping
let socket, cells;

history.replaceState(null, "", "/"); // the token is in a cookie now

// The terminal keeps its socket and its size to itself, so they are noted as they pass.
window.WebSocket = class extends WebSocket {
  constructor(url) {
    super(`${url}&zone=${encodeURIComponent(Intl.DateTimeFormat().resolvedOptions().timeZone)}`);
    socket = this;
    const query = new URL(url).searchParams;
    cells = { width: Number(query.get("width")), height: Number(query.get("height")) };
    this.addEventListener("close", ({ code }) => {
      if (code === 1013) byId("why").textContent = byId("why").dataset.full;
    });
  }

  send(message) {
    const [type, data] = JSON.parse(message);
    if (type === "resize") cells = data;
    if (this.readyState === WebSocket.OPEN) super.send(message);
  }
};

// What the app may ask of the page. It can only ask to open an address, so a command comes as one.
const commands = { keyboard: ({ shown }) => showKeyboard(shown) };
const download = (href) => Object.assign(document.createElement("a"), { href, download: "" }).click();

window.open = (url) => {
  if (url?.startsWith("/download/")) download(url);
  if (url?.startsWith("fieldlog:")) {
    const [command, details] = JSON.parse(url.slice("fieldlog:".length));
    commands[command](details);
  }
};

const screenBox = () => terminal.querySelector(".xterm-screen").getBoundingClientRect();
const textarea = () => terminal.querySelector("textarea");

// As a terminal reports a mouse: button 0 is the left, 35 a move, and 64 to 67 the wheels.
function mouse(button, point, end = "M") {
  const box = screenBox();
  const column = Math.floor(((point.x - box.left) / box.width) * cells.width) + 1;
  const row = Math.floor(((point.y - box.top) / box.height) * cells.height) + 1;
  if (column > 0 && row > 0) socket.send(JSON.stringify(["stdin", `\x1b[<${button};${column};${row}${end}`]));
}

let finger;
function onTouch(event) {
  event.preventDefault();
  event.stopPropagation();
  const touch = [...event.changedTouches].find((each) => !finger || each.identifier === finger.id);
  if (!touch || !socket) return;
  const point = { x: touch.clientX, y: touch.clientY };
  if (event.type === "touchstart") {
    finger = { id: touch.identifier, start: point, last: { ...point }, axis: null };
  } else if (event.type === "touchmove") {
    if (finger) swipe(point);
  } else {
    if (finger && !finger.axis && event.type === "touchend") tap(finger.start);
    finger = null;
  }
}

function tap(point) {
  textarea().focus(); // for a gauge or a scanner that types
  mouse(35, point);
  mouse(0, point);
  mouse(0, point, "m");
}

function swipe(point) {
  const [across, down] = [Math.abs(point.x - finger.start.x), Math.abs(point.y - finger.start.y)];
  if (!finger.axis && Math.max(across, down) > SLOP) finger.axis = across > down ? "x" : "y";
  if (!finger.axis) return;
  const { axis, last } = finger;
  const notch = (2 * screenBox().height) / cells.height; // the app scrolls two lines a notch
  while (Math.abs(point[axis] - last[axis]) >= notch) {
    const sign = Math.sign(point[axis] - last[axis]);
    mouse((axis === "y" ? 64 : 66) + (sign < 0), finger.start);
    last[axis] += sign * notch;
  }
}

function showKeyboard(shown) {
  byId("keyboard").setAttribute("aria-pressed", shown);
  textarea().blur();
  textarea().inputMode = shown ? "text" : "none";
  textarea().focus();
}

function chosen({ target }) {
  const [file] = target.files;
  target.value = "";
  textarea().focus();
  if (file) upload(file);
}

function upload(file) {
  const words = byId("toolbar").dataset;
  const bar = byId("sending");
  if (file.size > Number(words.mostBytes)) return alert(words.large);
  const request = new XMLHttpRequest();
  request.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / total);
  request.onloadend = () => {
    bar.hidden = true;
    if (request.status !== 204) alert(words.failed);
  };
  bar.hidden = false;
  request.open("POST", `/upload?name=${encodeURIComponent(file.name)}`);
  request.send(file);
}

for (const type of ["touchstart", "touchmove", "touchend", "touchcancel"]) {
  terminal.addEventListener(type, onTouch, { capture: true, passive: false });
}
byId("camera").onchange = byId("file").onchange = chosen;
byId("keyboard").onclick = () => showKeyboard(textarea().inputMode === "none");
byId("again").onclick = () => location.reload();

// The terminal measures its font once, so that must have come first.
const startTerminal = window.onload;
window.onload = async () => {
  await document.fonts.load('15px "Roboto Mono"', "A膜").catch(() => {});
  // 80 columns fit the short side, and three lines are never under 48 px.
  const size = Math.floor(Math.min(screen.width, screen.height, innerWidth) / 53);
  terminal.dataset.fontSize = Math.max(13, Math.min(size, 18));
  terminal.dataset.sessionWebsocketUrl = `${location.origin.replace("http", "ws")}/ws`;
  startTerminal();
  showKeyboard(false);
};
