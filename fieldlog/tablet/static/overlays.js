// What a terminal cannot show or take: a photo, and a signature drawn with a finger.
"use strict";

const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const leave = () => socket.send(JSON.stringify(["stdin", "\x1b"]));

function closeOverlay() {
  byId("overlay").hidden = true;
  textarea().focus();
}

// Each button is a label and what it does. It closes the overlay, unless that gives false.
function overlay(title, content, buttons) {
  const box = byId("overlay");
  const button = ([textContent, action]) =>
    element("button", {
      textContent,
      onclick: () => action() === false || closeOverlay(),
    });
  box.querySelector("h1").textContent = title;
  byId("stage").replaceChildren(content);
  box.querySelector("nav").replaceChildren(...buttons.map(button));
  box.hidden = false;
}

// Or a quick stroke counts as a fling, and Chromium spends the next tap on stopping it.
byId("stage").addEventListener("touchmove", (event) => event.preventDefault(), { passive: false });

commands.picture = ({ words, picture, original }) => {
  overlay(words.title, element("img", { src: picture }), [
    [words.back, () => {}],
    [words.done, () => download(original)],
  ]);
};

commands.sign = ({ words }) => {
  const canvas = element("canvas", { id: "signature", width: 900, height: 360 });
  const pen = canvas.getContext("2d");
  let drawn = false;
  const clear = () => {
    Object.assign(pen, { fillStyle: "#fff", lineWidth: 5, lineCap: "round", lineJoin: "round" });
    pen.fillRect(0, 0, canvas.width, canvas.height);
    return (drawn = false);
  };
  const place = ({ offsetX, offsetY }) => [offsetX, offsetY].map((each) => (each * canvas.width) / canvas.clientWidth);
  canvas.onpointerdown = (event) => {
    pen.beginPath();
    pen.moveTo(...place(event));
  };
  canvas.onpointermove = (event) => {
    if (!event.buttons || !event.isPrimary) return;
    pen.lineTo(...place(event));
    pen.stroke();
    drawn = true;
  };
  clear();
  overlay(words.title, canvas, [
    [words.back, leave],
    [words.clear, clear],
    [words.done, () => drawn && canvas.toBlob((blob) => upload(new File([blob], "signature.png")))],
  ]);
};
