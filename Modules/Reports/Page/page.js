"use strict";
// Text from the file reaches the page through textContent alone.
const byId = (id) => document.getElementById(id);
const inputById = (id) => /** @type {HTMLInputElement} */ (byId(id));
const data = JSON.parse(byId("data").textContent);

function add(parent, tag, attributes = {}, text = "") {
  const child = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) child.setAttribute(name, value);
  child.textContent = text;
  return parent.appendChild(child);
}

function blankLike(image) {
  return Object.assign(document.createElement("canvas"), { width: image.width, height: image.height }).getContext("2d");
}

function decode(url) {
  const image = new Image();
  return new Promise((resolve) => Object.assign(image, { onload: () => resolve(image), src: url }));
}
