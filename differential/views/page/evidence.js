// What a cause shows of its reproducer: bytes, verdicts and commands.

const spaced = (hex) => hex.replace(/..(?!$)/g, "$& ");
const markTone = (mark) => (mark.causes ? "grave" : "serious");

function treeRow(classes, gutter, depth, ...content) {
  const row = el(`div.row.${classes}`, el("span", gutter), el("div", content));
  row.style.setProperty("--depth", depth);
  return row;
}

function markRow(mark, depth) {
  const left = mark.length - mark.bytes.length / 2;
  return treeRow(markTone(mark), "", depth,
    el("p.message", mark.message),
    el("p.soft", `${mark.field}, ${counted(mark.length, "byte")} at ${mark.offset} · ${mark.rule} · ${mark.clause}`),
    mark.bytes && el("p",
      el("span.soft", spaced(mark.before), " "), el("mark", spaced(mark.bytes)),
      el("span.soft", " ", left > 0 ? `and ${number(left)} more` : spaced(mark.after))));
}

// Unless `whole`, only the marked elements, their first contents, and their parents with the
// identifiers that say what those are.
function treeRows(object, whole) {
  const rows = report.trees[object.tree];
  const holds = (row, mark) => row && row[0] <= mark.offset && mark.offset < row[0] + Math.max(row[1], 1);
  const places = object.marks.map((mark) => Math.max(0, rows.findLastIndex((row) => holds(row, mark))));
  const near = (row, index) => (mark, i) =>
    holds(row, mark) ||
    (row[4] === "OBJECT IDENTIFIER" && holds(rows[index - 1], mark)) ||
    (index > places[i] && index <= places[i] + 12 && row[0] < mark.offset + mark.length);
  const wanted = (row, index) => whole || object.marks.some(near(row, index));
  const drawn = [];
  let skipping = false;
  rows.forEach((row, index) => {
    const skipped = !row || !wanted(row, index);
    if (skipped && !skipping) drawn.push(treeRow("soft", "⋮", 0));
    skipping = skipped;
    if (skipped) return;
    const [offset, , depth, name, type, value] = row;
    const marks = object.marks.filter((_, i) => places[i] === index);
    const classes = marks.length ? markTone(marks.find((mark) => mark.causes) ?? marks[0]) : "";
    drawn.push(treeRow(classes, offset, depth, name && `${name}: `, el("span.type", type), value && ` ${value}`));
    drawn.push(...marks.map((mark) => markRow(mark, depth)));
  });
  return drawn;
}

function objectView(object) {
  const tree = el("div.card.tree");
  const toggle = el("button.plain");
  const draw = (whole) => {
    tree.replaceChildren(...treeRows(object, whole));
    tree.hidden = !whole && object.marks.length === 0;
    toggle.textContent = whole ? "Show less" : "Show the whole tree";
    toggle.onclick = () => draw(!whole);
  };
  draw(false);
  return [el("p", el("b", object.role), " ", el("span.soft", object.name), " · ", toggle), tree];
}

function command(line) {
  const code = el("code", line);
  return el("div.command", code, copyButton("button.plain", "Copy", () => line, () => code));
}

// Each column is a heading and the verdicts of one case.
function answers(item, columns) {
  const order = [item.implementation, ...names.filter((name) => name !== item.implementation)];
  const cell = (name, [label, verdicts], index) => {
    const view = el(name === item.implementation && index === 0 ? `td.diverges.${tone(item.class)}` : "td",
      el("b", verdicts[name].verdict), verdicts[name].reason && ` (${verdicts[name].reason})`,
      el("div.mono.soft", verdicts[name].native));
    view.dataset.label = label;
    return view;
  };
  const rows = order.map((name) => el("tr", el("th", name), columns.map((each, index) => cell(name, each, index))));
  return el("div.card.words", table(["", ...columns.map(([label]) => label)], rows));
}

function expectation(item) {
  return item.expected === "unknown"
    ? "The case has no expected verdict, so the library is compared with Dervish, which may be the wrong one."
    : `The expected verdict is ${item.expected}.`;
}

function origin(item) {
  return [
    el("p", el("code", item.case)),
    item.description.includes("\n")
      ? el("details", el("summary.soft", "The suite's description"), el("pre.mono.command", item.description))
      : el("p", item.description),
    el("p.lead", item.inputs),
  ];
}

// The page has their text, so they can be saved even where it was sent on without its folder.
function files(item) {
  const link = ([path, text]) => el("a", {
    href: URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" })),
    download: path.split("/").at(-1),
  }, path.endsWith(".json") ? "the case as JSON" : path.split("/").at(-1));
  return [["Reproducer", item.reproducer], ["Control", item.control]].map(([label, json]) => json && el("p.files", `${label}: `,
    item.files.filter(([path]) => path.startsWith(json.replace(/\.json$/, ""))).map((file, index) => [index > 0 && " · ", link(file)])));
}

function bytesHeading(marks) {
  if (marks.length === 0) return "The certificates and CRLs, in which Dervish finds no fault";
  return marks.some((mark) => mark.causes) ? "The offending bytes" : "Dervish's findings, under other rules";
}

const bytes = (item) => [el("h3", bytesHeading(item.objects[0].marks)), item.objects.map(objectView)];

const commands = (item) => [el("h3", "Commands to run in this report's folder"), item.commands.filter(Boolean).map(command)];
