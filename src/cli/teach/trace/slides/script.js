// @ts-check
"use strict";

/**
 * @typedef {{weight: string, code: string, children: number[], label?: string, folded?: boolean}} TreeNode
 * @typedef {{title: string, ties: string[], queue: number[], bits: number[], joined: number}} Step
 * @typedef {{
 *   subject: string, flags: string, hint: string, summary: string, notice: string[], root: number | null,
 *   nodes: Record<number, TreeNode>, steps: Step[], table: string[][], coded: string[][]
 * }} Data
 * @typedef {{id: number, width: number, height: number, x: number, y: number, parts: Shape[]}} Shape
 *   A subtree's box, and where an edge meets its root: on top, or on the left if it lies on its side.
 * @typedef {{width: number, height: number}} Size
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
/** A tree on its side: the height of a leaf's row, and of the boxes in it. */
const ROW = 40;
const ROW_BOX = 24;
/** On a phone the digits stay above 12 pixels, and what does not fit is scrolled. */
const PHONE = matchMedia("screen and (max-width: 700px), screen and (max-height: 500px)");
const LEAST_SCALE = 0.76;
/** What a landscape page leaves for a drawing, in pixels. */
const PAPER = { width: 960, height: 480 };
/** Few leaves stand well apart, so that the edges above them are easy to follow. */
const LEAF_GAP = Math.max(6, 46 - 2.5 * data.table.length);
/** A few small trees are enlarged no more than to this share of the stage's height. */
const SHORTEST_STAGE = 250;
/** A longer symbol is cut short in the drawing. */
const LONGEST_LABEL = 16;
/** A table of more rows goes below the tree, in columns. */
const ROWS_BESIDE = 14;
const MOST_COLUMNS = 8;
/** It is set in the largest of these sizes, in rem, that fits its share of the slide. */
const TABLE_SIZES = [1, 0.9, 0.8, 0.7, 0.6];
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
    return { id, width, height: LEAF_HEIGHT + down * CODE_SIZE, x: width / 2, y: 0, parts };
  }
  const width = parts.reduce((sum, part) => sum + part.width, 0);
  const last = parts[parts.length - 1];
  const x = (parts[0].x + width - last.width + last.x) / 2;
  return { id, width, height: LEVEL + Math.max(...parts.map((part) => part.height)), x, y: 0, parts };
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

/** On its side, a leaf has its weight after its name. @param {TreeNode} node */
const rowText = (node) => (node.children.length ? node.weight : `${labelOf(node)}:${node.weight}`);
/** @param {TreeNode} node */
const rowWidth = (node) => Math.max(textWidth(rowText(node), 16), 16) + 10;
/** How far to the right of a branch its children start. @param {TreeNode} node */
const indent = (node) => Math.max(rowWidth(node) / 2 + 20, rowWidth(node) + 4);

/**
 * A tree on its side has a row for each leaf, which suits a narrow screen.
 * @param {number} id
 * @param {boolean} withCodes
 * @returns {Shape}
 */
function measureSideways(id, withCodes) {
  const node = data.nodes[id];
  const parts = node.children.map((child) => measureSideways(child, withCodes));
  if (!parts.length) {
    const width = rowWidth(node) + (withCodes ? textWidth(node.code, 16) + 6 : 0);
    return { id, width, height: ROW, x: 0, y: ROW / 2, parts };
  }
  const height = parts.reduce((sum, part) => sum + part.height, 0);
  const last = parts[parts.length - 1];
  const y = (parts[0].y + height - last.height + last.y) / 2;
  return { id, width: indent(node) + Math.max(...parts.map((part) => part.width)), height, x: 0, y, parts };
}

/**
 * Draws a subtree with the middle of its root's left edge at x, y.
 * @type {typeof drawTree}
 */
function drawSideways(parent, shape, x, y, withCodes) {
  const node = data.nodes[shape.id];
  const placed = add(parent, "g", { transform: `translate(${x} ${y})` });
  const tree = add(placed, "g", { "data-node": shape.id });
  const width = rowWidth(node);
  let top = -shape.y;
  shape.parts.forEach((part, bit) => {
    const to = top + part.y;
    add(tree, "path", { class: `bit${bit}`, d: `M${width / 2} 0 V${to} H${indent(node)}` });
    add(tree, "text", { class: `bit${bit}`, x: width / 2 + 10, y: to + 6 }, `${bit}`);
    drawSideways(tree, part, indent(node), to, withCodes);
    top += part.height;
  });

  const [kind, rx] = shape.parts.length ? ["branch", ROW_BOX / 2] : [node.folded ? "folded" : "leaf", 6];
  add(tree, "rect", { class: kind, x: 0, y: -ROW_BOX / 2, width, height: ROW_BOX, rx });
  add(tree, "text", { x: width / 2, y: 6 }, rowText(node));
  if (withCodes && !shape.parts.length) addBits(add(tree, "text", { class: "code beside", x: width + 6, y: 6 }), node.code);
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
    // Where there is room, the two that are joined stay side by side.
    const mayBreak = index > 1 || (index === 1 && PHONE.matches);
    if (mayBreak && left + shape.width > limit) [left, top] = [0, height + TREE_GAP + (index === 1 ? headroom : 0)];
    const corner = { left, top };
    width = Math.max(width, left + shape.width);
    height = Math.max(height, top + shape.height);
    left += shape.width + TREE_GAP;
    return corner;
  });
  return { shapes, corners, width: width + TREE_GAP, height: height + TREE_GAP };
}

/**
 * Upright trees, as large as the room allows.
 * @param {Shape[]} shapes
 * @param {Size} room
 * @param {number} headroom
 */
function fit(shapes, room, headroom) {
  const length = shapes.reduce((sum, shape) => sum + shape.width + TREE_GAP, 0);
  // One row shows the order best, so more rows must enlarge the trees by a good deal.
  const choices = [1, 0.7, 0.55, 0.45, 0.37, 0.28, 0.22].map((share) => {
    const layout = wrap(shapes, length * share, headroom);
    const scale = Math.min(room.width / layout.width, room.height / Math.max(layout.height, SHORTEST_STAGE));
    return { ...layout, scale, draw: drawTree, merit: share < 1 && scale > 1 ? Math.sqrt(scale) * 0.9 : scale };
  });
  return choices.reduce((best, next) => (next.merit > best.merit ? next : best));
}

/**
 * With `leastScale`, trees that would be smaller lie on their side, and may outgrow the room.
 * @param {number[]} queue
 * @param {Size} room
 * @param {number} headroom
 * @param {boolean} withCodes
 * @param {number} leastScale
 */
function arrange(queue, room, headroom, withCodes, leastScale) {
  const upright = fit(queue.map((id) => measure(id, withCodes)), room, headroom);
  if (upright.scale >= leastScale) return upright;
  const shapes = queue.map((id) => measureSideways(id, withCodes));
  const layout = wrap(shapes, room.width / leastScale - TREE_GAP, headroom);
  const scale = Math.min(room.width / layout.width, room.height / layout.height, 1.5);
  return { ...layout, scale: Math.max(scale, leastScale), draw: drawSideways };
}

/**
 * Draws the trees of a slide, and returns the size in pixels that they are meant for.
 * @param {Element} stage
 * @param {number} slide
 * @param {Size} room
 * @param {number} leastScale
 * @returns {Size}
 */
function drawStage(stage, slide, room, leastScale) {
  if (data.root === null) return room;
  const step = /** @type {Step | undefined} */ (data.steps[slide]);
  const withCodes = slide === LAST - 1;
  const layout = arrange(step?.queue ?? [data.root], room, step ? CAPTION : 0, withCodes, leastScale);
  const { shapes, corners, width, height, scale, draw } = layout;
  const [wide, high] = [Math.max(width, room.width / scale), Math.max(height, room.height / scale)];
  stage.setAttribute("viewBox", `${(width - TREE_GAP - wide) / 2} ${(height - TREE_GAP - high) / 2} ${wide} ${high}`);

  step?.bits.forEach((bit, index) => {
    const [{ left, top }, shape] = [corners[index], shapes[index]];
    const frame = { x: left - 8, y: top - CAPTION - 4, width: shape.width + 16, height: shape.height + CAPTION + 12 };
    add(stage, "rect", { ...frame, class: "chosen", rx: 10 });
    add(stage, "text", { class: `gets bit${bit}`, x: left + (shape.x || shape.width / 2), y: top - 8 }, `${bit}`);
  });
  shapes.forEach((shape, index) => {
    const tree = draw(stage, shape, corners[index].left + shape.x, corners[index].top + shape.y, withCodes);
    if (shape.id === data.steps[slide - 1]?.joined) tree.classList.add("new");
  });
  return { width: wide * scale, height: high * scale };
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

/** @param {Element} parent @param {number} columns */
function drawTable(parent, columns) {
  parent.replaceChildren();
  const rows = Math.ceil(data.table.length / columns);
  for (let first = 0; first < data.table.length; first += rows) {
    const table = add(parent, "table");
    const header = add(table, "tr");
    for (const heading of ["symbol", "weight", "code"]) add(header, "th", {}, heading);
    for (const [symbol, weight, code] of data.table.slice(first, first + rows)) {
      const row = add(table, "tr");
      for (const cell of [symbol, weight]) add(row, "td", {}, cell);
      addBits(add(row, "td"), code);
    }
  }
}

/** @param {Element} parent */
function drawCoded(parent) {
  for (const [symbol, code] of data.coded) {
    const pair = add(parent, "div");
    add(pair, "span", {}, symbol);
    addBits(add(pair, "b"), code);
  }
}

function drawResult() {
  const [table, crowded] = [byId("table"), data.table.length > ROWS_BESIDE];
  document.body.classList.add(crowded ? "crowded" : data.table.length > FEW_ROWS ? "full" : "roomy");
  for (const size of crowded ? TABLE_SIZES : [0]) {
    table.style.fontSize = size ? `max(12px, ${size}rem)` : "";
    let columns = crowded ? MOST_COLUMNS : 1;
    do drawTable(table, columns);
    while (--columns && table.scrollWidth > table.clientWidth);
    if (table.scrollHeight <= table.clientHeight) break;
  }
  byId("coded").classList.toggle("long", data.coded.length > FEW_CODED);
  drawCoded(byId("coded"));
}

/**
 * Writes the words of a slide.
 * @param {number} slide
 * @param {Element} title
 * @param {Element} lesson
 * @param {Element} notice
 */
function tell(slide, title, lesson, notice) {
  const step = data.steps[slide];
  const say = (/** @type {string} */ text, kind = "") => add(lesson, "p", { class: kind }, text);
  if (data.root === null) {
    title.textContent = "The text is empty: no symbols, no tree and no bits";
  } else if (step) {
    title.textContent = step.title;
    if (step.ties.length < 2) say("Join the two lightest nodes, and put their composite back in the queue.");
    for (const tie of step.ties) say(tie, "tie");
  } else if (slide < LAST) {
    title.textContent = "One tree is left";
    say("A symbol's code is the path from the root to its leaf.");
  } else {
    title.textContent = data.coded.length ? "The table and the bits" : "The table";
    say(data.summary);
  }
  notice.textContent = `${data.notice[slide === LAST ? 1 : 0]} ${data.hint}`.trim();
}

/** @param {number} wanted */
function show(wanted) {
  current = Math.max(0, Math.min(wanted, LAST));
  for (const id of ["stage", "lesson", "table", "coded"]) byId(id).replaceChildren();
  document.body.className = current === LAST ? "result" : "";
  tell(current, byId("title"), byId("lesson"), byId("notice"));
  if (current === LAST) drawResult();
  byId("place").textContent = `${current + 1} / ${LAST + 1}`;
  byId("back").toggleAttribute("disabled", current === 0);
  byId("next").toggleAttribute("disabled", current === LAST);

  const [main, stage] = [byId("main"), byId("stage")];
  stage.removeAttribute("style");
  if (!PHONE.matches) {
    drawStage(stage, current, stage.getBoundingClientRect(), 0);
  } else if (current < LAST) {
    const size = drawStage(stage, current, { width: main.clientWidth, height: main.clientHeight }, LEAST_SCALE);
    Object.assign(stage.style, { width: `${size.width}px`, height: `${size.height}px` });
  }
  main.scrollTo(0, 0);
  glide();
}

/** Shows a slide and puts it in the address, so that a reload or a link returns to it. @param {number} wanted */
function go(wanted) {
  show(wanted);
  history.replaceState(null, "", `#${current + 1}`);
}

/** The slide that an address such as steps.html#3 names. */
const addressed = () => (Number.parseInt(location.hash.slice(1), 10) || 1) - 1;

/** On paper every slide has a page. They are drawn when the page is first printed. */
function drawHandout() {
  const handout = byId("handout");
  if (handout.hasChildNodes()) return;
  for (let slide = 0; slide <= LAST; slide++) {
    const page = add(handout, "section");
    const [title, lesson] = [add(page, "h2"), add(page, "div", { class: "lesson" })];
    if (slide < LAST) {
      drawStage(page.appendChild(document.createElementNS(byId("stage").namespaceURI, "svg")), slide, PAPER, 0);
    } else {
      drawTable(add(page, "div", { class: "table" }), Math.ceil(data.table.length / 16));
      drawCoded(add(page, "div", { class: "coded" }));
    }
    tell(slide, title, lesson, add(page, "p", { class: "notice" }));
    add(page, "p", { class: "notice" }, `${slide + 1} / ${LAST + 1} · ${data.subject} · ${data.flags}`);
  }
}

byId("subject").textContent = data.subject;
byId("flags").textContent = data.flags;
for (const [id, move] of Object.entries({ back: -1, next: 1 })) {
  byId(id).addEventListener("click", (event) => {
    // A button that kept the focus after a click of the mouse would take the next Space.
    if (event.detail) byId(id).blur();
    go(current + move);
  });
}
addEventListener("keydown", (event) => {
  // A presenter's remote sends PageUp and PageDown.
  /** @type {Record<string, number>} */
  const moves = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1, Home: -LAST, End: LAST };
  if (!(event.target instanceof HTMLButtonElement)) moves[" "] = event.shiftKey ? -1 : 1;
  if (event.key in moves && !(event.altKey || event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    go(current + moves[event.key]);
  }
});
addEventListener("resize", () => {
  places.clear();
  // While it is printed, the slide is hidden and has no size.
  if (byId("main").clientWidth) show(current);
});
addEventListener("hashchange", () => show(addressed()));
addEventListener("beforeprint", drawHandout);
matchMedia("print").addEventListener("change", drawHandout);
show(addressed());
if (matchMedia("print").matches) drawHandout();
