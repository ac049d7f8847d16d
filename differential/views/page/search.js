// Finding causes: by words, implementation, class or clause, of the cause or of any of its members.

// Whether two features are the same, or one is a part of the other.
const isRelated = (one, other) => `${one}.`.startsWith(`${other}.`) || `${other}.`.startsWith(`${one}.`);

// The cause itself and each of its members, with all the text by which it can be found.
const entries = report.causes.flatMap((cause) => {
  const said = [cause.verdicts[names[0]], cause.verdicts[cause.implementation]].flatMap((each) => [each.reason, each.native]);
  const features = report.features.filter((each) => isRelated(each.id, cause.feature));
  const common = [cause.id, cause.title, cause.explanation, cause.claim?.sentence, cause.case, cause.feature, cause.trigger?.field,
    ...features.map((each) => each.name), ...said];
  return [cause, ...cause.members].map((part) => ({
    cause,
    member: part === cause ? null : part,
    implementation: cause.implementation,
    standing: cause.standing,
    class: part.class,
    clause: part.clause,
    text: [...common, part.class, part.rule, part.detail, part.summary, part.clause, part.example,
      ...(part.claims ?? []).map((claim) => claim.sentence)].join(" ").toLowerCase(),
  }));
}).sort((a, b) => classes.indexOf(a.class) - classes.indexOf(b.class));

const valuesOf = (some, key) => [...new Set(some.map((entry) => entry[key]))].filter(Boolean);
const clausesOf = (some) => valuesOf(some, "clause").sort(new Intl.Collator("en", { numeric: true }).compare);
const casesIn = (some) => some.reduce((sum, entry) => sum + entry.member.count, 0);

function heatCell(found, most) {
  if (found.length === 0) return el("td.soft", "·");
  const [gravest] = found;
  const count = casesIn(found);
  const cell = el(`button.${tone(gravest.class)}`, {
    title: `${gravest.implementation}, ${gravest.clause}: ${counted(count, "case")}, at worst ${gravest.class}`,
    onclick: () => search({ implementation: gravest.implementation, clause: gravest.clause }),
  }, number(count));
  cell.style.setProperty("--heat", 0.22 + 0.45 * Math.min(1, Math.log(count) / Math.log(most + 1)));
  return el("td", cell);
}

function heatMap() {
  const members = entries.filter((entry) => entry.member);
  const most = members.reduce((max, entry) => Math.max(max, entry.member.count), 1);
  const lines = clausesOf(members).map((clause) => {
    const cited = members.filter((entry) => entry.clause === clause);
    const rules = [...new Set(cited.map((entry) => entry.member.rule))].join("\n");
    return el("tr", el("th", { title: rules }, clauseLink(cited[0].member)),
      names.map((name) => heatCell(cited.filter((entry) => entry.implementation === name), most)));
  });
  // A long map is cut into strips that stand side by side.
  const width = 150 + 70 * names.length;
  const height = Math.max(6, Math.ceil(lines.length / Math.max(1, Math.floor(1130 / (width + 12)))));
  const strips = [];
  while (lines.length) strips.push(el("div.card.map", table(["clause", ...names], lines.splice(0, height))));
  return el("div",
    el("p.lead", "Cases by clause and implementation, coloured by the gravest class. Choose a cell to list its causes."),
    el("div.legend", valuesOf(members, "class").map(badge)),
    el("div.maps", { style: `grid-template-columns: repeat(auto-fit, minmax(min(100%, ${width}px), 1fr))` }, strips));
}

// While anything is asked for, the causes that match take the place of the libraries' lists.
// Returns what reads and sets the filters.
function drawSearch() {
  const box = el("div.card");
  const tally = el("p.lead", { role: "status", tabIndex: -1 });
  const pages = pager(box, ([cause, members]) => causeView(cause, members), 10);
  const results = el("div.results", tally, box, pages.more);
  const controls = {
    implementation: chooser("Any library", names, update),
    words: searchBox("Search causes, rules, clauses and messages", update),
    class: chooser("Any class", valuesOf(entries, "class"), update),
    clause: chooser("Any clause", clausesOf(entries), update),
    standing: chooser("New or known", valuesOf(entries, "standing"), update),
  };
  const read = () => Object.fromEntries(Object.entries(controls).map(([key, control]) => [key, control.value]));

  function update() {
    const { words, ...choices } = read();
    const matches = matcher(words);
    const chosen = Object.entries(choices).filter(([, value]) => value);
    const asked = words.trim() !== "" || chosen.length > 0;
    const found = new Map();
    for (const entry of asked ? entries : []) {
      if (!matches(entry.text) || chosen.some(([key, value]) => value !== entry[key])) continue;
      if (!found.has(entry.cause)) found.set(entry.cause, []);
      if (entry.member) found.get(entry.cause).push(entry.member);
    }
    const isNamed = ([cause]) => [cause.id, cause.title].includes(words.trim());
    pages.show([...found].sort((a, b) => isNamed(b) - isNamed(a)));
    box.hidden = found.size === 0;
    tally.textContent = `${number(found.size)} of ${counted(report.causes.length, "cause")}, gravest first.`;
    results.hidden = !asked;
    for (const id of ["causes", "others"]) document.getElementById(id).hidden = asked;
  }
  // Results that stay the same are left as they are, with the causes that are open.
  function set(filters) {
    if (Object.entries(read()).every(([key, value]) => value === (filters[key] ?? ""))) return;
    for (const [key, control] of Object.entries(controls)) control.value = filters[key] ?? "";
    update();
  }
  controls.standing.hidden = !report.agenda.has_precedent;
  update();
  if (entries.length > 0) {
    document.getElementById("search").append(el("div.filters", Object.values(controls)),
      fold("details.aside.heat", el("summary", "Map of clauses by implementations"), heatMap), results);
  }
  return { read, set, tally, box, extend: pages.extend };
}
