// One divergence: its line in a list, and all that is known of it when the line is opened.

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
  const copy = el("button.plain", "Copy");
  copy.onclick = () => {
    getSelection().selectAllChildren(code);
    navigator.clipboard?.writeText(line).then(() => (copy.textContent = "Copied"), () => {});
  };
  return el("div.command", code, copy);
}

function answers(entry) {
  const rows = Object.entries(entry.verdicts).map(([name, verdict]) =>
    el(name === entry.implementation ? "tr.diverges" : "tr",
      el("th", name), el("td", verdictText(verdict)), el("td.mono", verdict.native)));
  const expected = entry.expected === "accept" || entry.expected === "reject"
    ? [el("td", entry.expected), el("td")]
    : [el("td", "nothing"), el("td.soft", "The case has no expectation of its own; Dervish's verdict is one more opinion.")];
  return el("div.card.words", table(null, [el("tr", el("th", "expected"), expected), rows]));
}

function bytesHeading(marks) {
  if (marks.length === 0) return "The case's objects, in which Dervish finds no fault";
  return marks.some((mark) => mark.causes) ? "The offending bytes" : "Dervish's findings, under other rules";
}

function detail(entry) {
  return el("div.detail",
    el("p", el("b", `${entry.implementation}: `), entry.explanation || `It ${meaning(entry.class)}.`),
    entry.rule && el("p", el("code", entry.rule), ` (${entry.kind} rule, `, clauseLink(entry), `): ${entry.summary}`),
    entry.known_because && el("p", "The baseline says: ", entry.known_because),
    el("h3", "What each implementation said"),
    el("p", el("code", entry.case)),
    entry.description.includes("\n")
      ? el("details", el("summary.soft", "The suite's description"), el("pre.mono.command", entry.description))
      : el("p", entry.description),
    el("p.lead", entry.inputs, Object.entries(entry.notes).map(([key, note]) => ` · ${key}: ${note}`)),
    answers(entry),
    el("h3", bytesHeading(entry.objects[0].marks)),
    entry.objects.map(objectView),
    el("h3", "Reproduce it, in this report's folder"),
    command(entry.replay_command),
    entry.openssl_command && command(entry.openssl_command),
    el("p.soft", el("a", { href: `#${encodeURIComponent(entry.id)}` }, "Link to this divergence"), " · ", el("code", entry.id)));
}

// After a rejection the rule is the implementation's claim, and need not be true of the case.
function gist(entry) {
  const { verdict, native } = entry.verdicts[entry.implementation];
  if (verdict !== "reject" || !native) return entry.summary || entry.explanation;
  return `It says: ${native.length > 130 ? `${native.slice(0, 130)}…` : native}`;
}

function entryView(entry) {
  const view = el("details.entry",
    el("summary.line",
      el("span", badge(entry.class)),
      el("b", entry.implementation),
      el("span.what", el("code", entry.rule || entry.detail), el("small", gist(entry))),
      el("span", clauseLink(entry)),
      el("span.number.soft", counted(entry.count, "case")),
      el("span", el(entry.known ? "span.tag" : "span.tag.new", entry.known ? "known" : "new"))));
  view.fill = () => view.children.length === 1 && view.append(detail(entry));
  view.ontoggle = view.fill;
  return view;
}
