// @ts-check
"use strict";

/**
 * @typedef {{weight: string, code: string, children: number[], label?: string, folded?: boolean}} TreeNode
 * @typedef {{title: string, ties: string[], queue: number[], bits: number[], joined: number}} Step
 * @typedef {{
 *   subject: string, flags: string, summary: string, notice: string[], root: number | null,
 *   nodes: Record<number, TreeNode>, steps: Step[], table: string[][], coded: string[][]
 * }} Data
 * @typedef {{id: number, width: number, height: number, x: number, parts: Shape[]}} Shape
 *   A subtree's box, and where its root stands in it.
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");

// In the units of the drawing, whose digits are 16 high.
const LEVEL = 58;
const BRANCH_HEIGHT = 28;
const LEAF_HEIGHT = 50;
const TREE_GAP = 26;
const CAPTION = 26;
/** Few leaves stand well apart, so that the edges above them are easy to follow. */
const LEAF_GAP = Math.max(6, 46 - 2.5 * data.table.length);
/** A few small trees are enlarged no more than to this share of the stage's height. */
const SHORTEST_STAGE = 250;
/** A longer symbol is cut short in the drawing. */
const LONGEST_LABEL = 16;
/** A table of more rows goes below the tree, in columns. */
const ROWS_BESIDE = 14;
const MOST_COLUMNS = 8;
/** Below so many leaves the codes run downwards, for the tree needs all of the width. */
const CODES_DOWNWARDS = data.table.length > ROWS_BESIDE;
const CODE_SIZE = 18;
/** A table of no more rows is set in large type. */
const FEW_ROWS = 8;
/** More symbols of the text than this are set in small type. */
const FEW_CODED = 32;

/** After the merges come the tree with its codes, and the result. */
const LAST = data.steps.length + 1;
let current = -1;
/** Where the trees of the last slide stood, for them to move from. @type {Map<number, DOMMatrix>} */
let places = new Map();

/**
 * Appends an element. Its text is never read as markup.
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} text
 */
function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return parent.appendChild(element);
}

/** @param {Element} parent @param {string} code */
function addBits(parent, code) {
  const tag = parent instanceof SVGElement ? "tspan" : "span";
  for (const bit of code) add(parent, tag, { class: `bit${bit}` }, bit);
}

/** @param {string} text @param {number} size */
function textWidth(text, size) {
  // A letter that the monospaced font lacks may be as wide as it is high.
  return [...text].reduce((sum, letter) => sum + (letter < "\u0500" ? 0.61 : 1.1) * size, 0);
}

/** @param {TreeNode} node */
function labelOf({ label = "" }) {
  const letters = [...label];
  return letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…` : label;
}

/** @param {TreeNode} node */
function boxWidth(node) {
  const label = textWidth(labelOf(node), node.folded ? 16 : 22);
  return Math.max(label, textWidth(node.weight, 16), 20) + 12;
}

/**
 * Subtrees stand side by side, and their parent midway, so nothing overlaps.
 * @param {number} id
 * @param {boolean} withCodes
 * @returns {Shape}
 */
function measure(id, withCodes) {
  const node = data.nodes[id];
  const parts = node.children.map((child) => measure(child, withCodes));
  if (!parts.length) {
    const code = withCodes ? node.code : "";
    const [across, down] = CODES_DOWNWARDS ? ["", code.length] : [code, Math.sign(code.length)];
    const width = Math.max(boxWidth(node), textWidth(across, CODE_SIZE)) + LEAF_GAP;
    return { id, width, height: LEAF_HEIGHT + down * CODE_SIZE, x: width / 2, parts };
  }
  const width = parts.reduce((sum, part) => sum + part.width, 0);
  const last = parts[parts.length - 1];
  const x = (parts[0].x + width - last.width + last.x) / 2;
  return { id, width, height: LEVEL + Math.max(...parts.map((part) => part.height)), x, parts };
}

/**
 * Draws a subtree with the middle of its root's top edge at x, y.
 * @param {Element} parent
 * @param {Shape} shape
 * @param {number} x
 * @param {number} y
 * @param {boolean} withCodes
 */
function drawTree(parent, shape, x, y, withCodes) {
  const node = data.nodes[shape.id];
  const placed = add(parent, "g", { transform: `translate(${x} ${y})` });
  const tree = add(placed, "g", { "data-node": shape.id });
  let left = -shape.x;
  shape.parts.forEach((part, bit) => {
    const [to, from] = [left + part.x, BRANCH_HEIGHT / 2];
    add(tree, "line", { class: `bit${bit}`, x1: 0, y1: from, x2: to, y2: LEVEL + 2 });
    add(tree, "text", { class: `bit${bit}`, x: to * 0.62, y: from + (LEVEL - from) * 0.62 + 6 }, `${bit}`);
    drawTree(tree, part, to, LEVEL, withCodes);
    left += part.width;
  });

  const width = boxWidth(node);
  const box = { x: -width / 2, y: 0, width };
  if (shape.parts.length) {
    add(tree, "rect", { ...box, class: "branch", height: BRANCH_HEIGHT, rx: BRANCH_HEIGHT / 2 });
    add(tree, "text", { y: 20 }, node.weight);
    return placed;
  }
  add(tree, "rect", { ...box, class: node.folded ? "folded" : "leaf", height: LEAF_HEIGHT, rx: 6 });
  add(tree, "text", { class: node.folded ? "" : "label", y: 23 }, labelOf(node));
  add(tree, "text", { y: 43 }, node.weight);
  if (withCodes) {
    const lines = CODES_DOWNWARDS ? [...node.code] : [node.code];
    lines.forEach((bits, line) => addBits(add(tree, "text", { class: "code", y: LEAF_HEIGHT + (line + 1) * CODE_SIZE }), bits));
  }
  return placed;
}

/**
 * Breaks the queue into rows no wider than `limit`.
 * @param {Shape[]} shapes
 * @param {number} limit
 * @param {number} headroom
 */
function wrap(shapes, limit, headroom) {
  let [left, top, width, height] = [0, headroom, 0, 0];
  const corners = shapes.map((shape, index) => {
    // The two that are joined stay side by side.
    if (index > 1 && left + shape.width > limit) [left, top] = [0, height + TREE_GAP];
    const corner = { left, top };
    width = Math.max(width, left + shape.width);
    height = Math.max(height, top + shape.height);
    left += shape.width + TREE_GAP;
    return corner;
  });
  return { corners, width: width + TREE_GAP, height: height + TREE_GAP };
}

/**
 * Draws trees as large as the stage allows.
 * @param {number[]} queue
 * @param {Step | undefined} step the merge that is about to happen
 * @param {boolean} withCodes
 */
function drawStage(queue, step, withCodes) {
  const stage = byId("stage");
  const room = stage.getBoundingClientRect();
  const shapes = queue.map((id) => measure(id, withCodes));
  const length = shapes.reduce((sum, shape) => sum + shape.width + TREE_GAP, 0);
  // One row shows the order best, so each further row must earn its place.
  const choices = [1, 0.7, 0.55, 0.45, 0.37, 0.28, 0.22].map((share) => {
    const layout = wrap(shapes, length * share, step ? CAPTION : 0);
    const scale = Math.min(room.width / layout.width, room.height / Math.max(layout.height, SHORTEST_STAGE));
    return { ...layout, scale, merit: share < 1 && scale > 1 ? Math.sqrt(scale) * 0.9 : scale };
  });
  const { corners, width, height, scale } = choices.reduce((best, next) => (next.merit > best.merit ? next : best));
  const [wide, high] = [room.width / scale, room.height / scale];
  stage.setAttribute("viewBox", `${(width - TREE_GAP - wide) / 2} ${(height - TREE_GAP - high) / 2} ${wide} ${high}`);

  step?.bits.forEach((bit, index) => {
    const [{ left, top }, shape] = [corners[index], shapes[index]];
    const frame = { x: left - 8, y: top - CAPTION - 4, width: shape.width + 16, height: shape.height + CAPTION + 12 };
    add(stage, "rect", { ...frame, class: "chosen", rx: 10 });
    add(stage, "text", { class: `gets bit${bit}`, x: left + shape.x, y: top - 8 }, `${bit}`);
  });
  shapes.forEach((shape, index) => {
    const tree = drawTree(stage, shape, corners[index].left + shape.x, corners[index].top, withCodes);
    if (shape.id === data.steps[current - 1]?.joined) tree.classList.add("new");
  });
}

/** Lets each tree glide from where it stood on the slide before. */
function glide() {
  const trees = /** @type {SVGGElement[]} */ ([...byId("stage").querySelectorAll("[data-node]")]);
  const before = places;
  const placeOf = (/** @type {SVGGElement} */ tree) => DOMMatrix.fromMatrix(tree.getScreenCTM() ?? undefined);
  places = new Map(trees.map((tree) => [Number(tree.dataset.node), placeOf(tree)]));
  if (!before.size || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
  for (const tree of trees) {
    const id = Number(tree.dataset.node);
    const above = /** @type {SVGGElement | null} */ (tree.parentElement?.closest("[data-node]") ?? null);
    const [from, to] = [before.get(id), places.get(id)];
    if (from && to && !before.has(Number(above?.dataset.node))) {
      const start = to.inverse().multiply(from).toString();
      tree.animate({ transform: [start, "none"] }, { duration: 500, easing: "ease-in-out" });
    } else if (!from) {
      for (const part of tree.querySelectorAll(":scope > :not(g)")) part.animate({ opacity: [0, 0, 1] }, 700);
    }
  }
}

/** @param {number} columns */
function drawTable(columns) {
  byId("table").replaceChildren();
  const rows = Math.ceil(data.table.length / columns);
  for (let first = 0; first < data.table.length; first += rows) {
    const table = add(byId("table"), "table");
    const header = add(table, "tr");
    for (const heading of ["symbol", "weight", "code"]) add(header, "th", {}, heading);
    for (const [symbol, weight, code] of data.table.slice(first, first + rows)) {
      const row = add(table, "tr");
      for (const cell of [symbol, weight]) add(row, "td", {}, cell);
      addBits(add(row, "td"), code);
    }
  }
}

function drawResult() {
  const crowded = data.table.length > ROWS_BESIDE;
  document.body.classList.add(crowded ? "crowded" : data.table.length > FEW_ROWS ? "full" : "roomy");
  let columns = crowded ? MOST_COLUMNS : 1;
  do drawTable(columns);
  while (--columns && byId("table").scrollWidth > byId("table").clientWidth);

  byId("coded").classList.toggle("long", data.coded.length > FEW_CODED);
  for (const [symbol, code] of data.coded) {
    const pair = add(byId("coded"), "div");
    add(pair, "span", {}, symbol);
    addBits(add(pair, "b"), code);
  }
}

/** @param {number} wanted */
function show(wanted) {
  current = Math.max(0, Math.min(wanted, LAST));
  for (const id of ["stage", "lesson", "table", "coded"]) byId(id).replaceChildren();
  document.body.className = current === LAST ? "result" : "";
  const step = data.steps[current];
  const say = (/** @type {string} */ text, kind = "") => add(byId("lesson"), "p", { class: kind }, text);
  if (data.root === null) {
    byId("title").textContent = "The text is empty: no symbols, no tree and no bits";
  } else if (step) {
    byId("title").textContent = step.title;
    if (step.ties.length < 2) say("Join the two lightest nodes, and put their composite back in the queue.");
    for (const tie of step.ties) say(tie, "tie");
  } else if (current < LAST) {
    byId("title").textContent = "One tree is left";
    say("A symbol's code is the path from the root to its leaf.");
  } else {
    byId("title").textContent = data.coded.length ? "The table and the bits" : "The table";
    say(data.summary);
    drawResult();
  }
  byId("notice").textContent = data.notice[current === LAST ? 1 : 0];
  byId("place").textContent = `${current + 1} / ${LAST + 1}`;
  byId("back").toggleAttribute("disabled", current === 0);
  byId("next").toggleAttribute("disabled", current === LAST);
  if (data.root !== null) drawStage(step?.queue ?? [data.root], step, !step && current < LAST);
  glide();
}

/** The slide that an address such as steps.html#3 names. */
const addressed = () => (Number.parseInt(location.hash.slice(1), 10) || 1) - 1;

byId("subject").textContent = data.subject;
byId("flags").textContent = data.flags;
byId("back").addEventListener("click", () => show(current - 1));
byId("next").addEventListener("click", () => show(current + 1));
addEventListener("keydown", (event) => {
  // A presenter's remote sends PageUp and PageDown.
  /** @type {Record<string, number>} */
  const moves = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1, Home: -LAST, End: LAST };
  if (event.key in moves && !(event.altKey || event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    show(current + moves[event.key]);
  }
});
addEventListener("resize", () => {
  places.clear();
  show(current);
});
addEventListener("hashchange", () => show(addressed()));
show(addressed());
