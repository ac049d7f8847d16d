// What every section draws with. Text only ever enters the page through text nodes.

const report = JSON.parse(document.getElementById("data").textContent);
const names = report.implementations.map((each) => each.name);

// Gravest first: each class's colour, and what it says of an implementation.
const CLASSES = new Map([
  ["accepts-invalid", ["grave", "accepts what a relying party has to reject"]],
  ["crash", ["grave", "crashed without an answer"]],
  ["timeout", ["grave", "gave no answer in time"]],
  ["rejects-valid", ["serious", "rejects a conforming input that it is required to support"]],
  ["accepts-malformed", ["serious", "accepts what is not DER, or not the ASN.1 type"]],
  ["unexplained", ["open-question", "disagrees, and no rule says why"]],
  ["wrong-reason", ["mild", "rejects rightly, but for a cause that the case does not have"]],
  ["restrictive", ["mild", "rejects by local policy, or for want of an optional feature"]],
  ["lenient", ["mild", "accepts what breaks only rules for issuers, as a verifier may"]],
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
  for (const child of children.flat(2)) {
    if (child || child === 0) node.append(child instanceof Node ? child : visible(child));
  }
  return node;
}

function section(id, title, ...children) {
  document.getElementById(id).append(el("div", el("h2", title), children));
}

const number = (count) => count.toLocaleString("en");
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const tone = (kind) => CLASSES.get(kind)?.[0] ?? "open-question";
const meaning = (kind) => CLASSES.get(kind)?.[1] ?? "";
const badge = (kind) => el(`span.badge.${tone(kind)}`, { title: meaning(kind) }, kind);
const verdictText = (each) => each.verdict + (each.reason ? `: ${each.reason}` : "");
const clauseLink = (entry) =>
  el("a", { href: entry.clause_url, target: "_blank", rel: "noreferrer" }, entry.clause);

function table(head, rows) {
  return el("table", head && el("thead", el("tr", head.map((each) => el("th", each)))), el("tbody", rows));
}

function facts(pairs) {
  const rows = pairs.map(([key, value]) => el("tr", el("th", key), el("td", value)));
  return el("div.card.facts", table(null, rows));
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
  return { more, show };
}
