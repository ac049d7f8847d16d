// What every section draws with. Text only ever enters the page through text nodes.

// The report is JSON, compressed with zlib and then in base64.
async function unpack(base64) {
  const binary = atob(base64);
  const octets = new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index));
  const packed = new ReadableStream({ start: (out) => (out.enqueue(octets), out.close()) });
  const reader = packed.pipeThrough(new DecompressionStream("deflate")).pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  for (let part; !(part = await reader.read()).done;) text += part.value;
  return JSON.parse(text);
}

const report = await unpack(document.getElementById("data").textContent);
const names = report.implementations.map((each) => each.name);
const underTest = report.gate.under_test;
const causeById = new Map(report.causes.map((cause) => [cause.id, cause]));
const classes = Object.keys(report.meanings); // Gravest first.

// Each class's colour. What the specification allows is never red.
const TONES = new Map([
  ["accepts-invalid", "grave"], ["crash", "grave"], ["timeout", "grave"], ["error", "grave"],
  ["unstable", "grave"],
  ["rejects-valid", "serious"], ["misreads", "serious"], ["accepts-malformed", "serious"], ["wrong-reason", "serious"],
  ["unexplained", "open-question"], ["restrictive", "allowed"], ["lenient", "allowed"],
]);

const INVISIBLE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;
const visible = (text) =>
  String(text).replace(INVISIBLE, (c) => "\\u" + c.charCodeAt(0).toString(16).padStart(4, "0"));

// el("td.number", {title: "..."}, child, ...): the properties are optional, a child may be a
// list, and one that is false, null or "" is left out.
function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes.filter(Boolean));
  if (children[0]?.constructor === Object) Object.assign(node, children.shift());
  for (const child of children.flat(3)) {
    if (child || child === 0) node.append(child instanceof Node ? child : visible(child));
  }
  return node;
}

function section(id, title, ...children) {
  document.getElementById(id).append(el("div", el("h2", title), children));
}

const number = (count) => count.toLocaleString("en");
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const tone = (kind) => TONES.get(kind) ?? "open-question";
const meaning = (kind) => report.meanings[kind];
const addressOf = (id) => `#cause:${encodeURIComponent(id)}`;
const causeLink = (cause, text) => el("a", { href: addressOf(cause.id) }, text);
const badge = (kind) => el(`span.badge.${tone(kind)}`, { title: meaning(kind) }, kind);
const verdictText = (each) => each.verdict + (each.reason ? `: ${each.reason}` : "");
const clauseLink = (item, text = item.clause) =>
  el("a", { href: item.clause_url, title: item.clause, target: "_blank", rel: "noreferrer" }, text);

function table(head, rows) {
  return el("table", head && el("thead", el("tr", head.map((each) => el("th", each)))), el("tbody", rows));
}

function facts(pairs) {
  const rows = pairs.map(([key, value]) => el("tr", el("th", key), el("td", value)));
  return el("div.card.facts", table(null, rows));
}

// A heading whose contents are drawn when it is first opened.
function fold(selector, summary, draw) {
  const view = el(selector, summary);
  view.fill = () => view.children.length === 1 && view.append(draw());
  view.ontoggle = view.fill;
  view.reveal = () => {
    view.fill();
    view.open = true;
    return view;
  };
  return view;
}

// Where the browser refuses the clipboard, `otherwise` selects the text for the reader to copy.
function copyButton(selector, label, text, otherwise) {
  const button = el(selector, label);
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(text());
      button.textContent = "Copied";
    } catch {
      getSelection().selectAllChildren(otherwise());
      button.textContent = "Selected: now copy it";
    }
    setTimeout(() => (button.textContent = label), 3000);
  };
  return button;
}

// Every word of the query has to be somewhere in the text.
function matcher(query) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  return (text) => words.every((word) => text.includes(word));
}

function searchBox(placeholder, oninput) {
  return el("input.control", { type: "search", placeholder, ariaLabel: placeholder, oninput });
}

function chooser(label, values, onchange) {
  const options = values.map((value) => el("option", { value }, value));
  return el("select.control", { ariaLabel: label, onchange }, el("option", { value: "" }, label), options);
}

// Draws a list a page at a time, which keeps the page quick at any size.
function pager(container, draw, pageSize) {
  let items = [];
  const more = el("button.control.more", { onclick: () => extend(2 * container.children.length) });
  function extend(count) {
    container.append(...items.slice(container.children.length, count).map(draw));
    more.hidden = container.children.length === items.length;
    more.textContent = `Show more (${number(items.length - container.children.length)} left)`;
  }
  function show(chosen, atLeast = 0) {
    items = chosen;
    container.replaceChildren();
    extend(Math.max(pageSize, atLeast));
  }
  return { more, show, extend };
}
