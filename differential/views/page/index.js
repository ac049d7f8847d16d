// The index by rule: the same results, by implementation, class and rule.

const entries = report.divergences;

function entryDetail(entry) {
  const causes = entry.causes.map((id) => causeById.get(id)).filter(Boolean);
  return el(`div.detail.for-${tone(entry.class)}`,
    el("p", el("b", `${entry.implementation}: `), entry.explanation || `It ${meaning(entry.class)}.`),
    entry.rule && el("p", el("code", entry.rule), ` (${entry.kind} rule, `, clauseLink(entry), `): ${entry.summary}`),
    causes.map((cause) => el("p", "Cause: ", causeLink(cause, cause.title))),
    entry.known_because && el("p", "The baseline says: ", entry.known_because),
    el("h3", "What each implementation said"),
    origin(entry),
    el("p", expectation(entry)),
    answers(entry, [["verdict", entry.verdicts]]),
    bytes(entry),
    commands(entry),
    el("p.soft", linkTo(entry.id, "Link to this entry"), " · ", el("code", entry.id)));
}

function entryView(entry) {
  return fold("details.entry",
    line(entry, [el("b", entry.implementation), " ", el("code", entry.rule || entry.detail)],
      entry.summary || entry.explanation, report.agenda.has_precedent && (entry.known ? "known" : "new")),
    () => entryDetail(entry));
}

function heatCell(found, most, list) {
  if (found.length === 0) return el("td.soft", "·");
  const [gravest] = found;
  const count = found.reduce((sum, entry) => sum + entry.count, 0);
  const cell = el(`button.${tone(gravest.class)}`, {
    title: `${gravest.implementation}, ${gravest.clause}: ${counted(found.length, "divergence")}, at worst ${gravest.class}`,
    onclick: () => list.focus({ implementation: gravest.implementation, clause: gravest.clause }),
  }, number(count));
  cell.style.setProperty("--heat", 0.22 + 0.45 * Math.min(1, Math.log(count) / Math.log(most + 1)));
  return el("td", cell);
}

function heatMap(clauses, list) {
  const most = entries.reduce((max, entry) => Math.max(max, entry.count), 1);
  const rows = clauses.map((clause) => {
    const cited = entries.filter((entry) => entry.clause === clause);
    const rules = [...new Set(cited.map((entry) => entry.rule))].join("\n");
    return el("tr", el("th", { title: rules }, clauseLink(cited[0])),
      names.map((name) => heatCell(cited.filter((entry) => entry.implementation === name), most, list)));
  });
  // A long map is cut into strips that stand side by side.
  const width = 150 + 70 * names.length;
  const height = Math.max(6, Math.ceil(rows.length / Math.max(1, Math.floor(1130 / (width + 12)))));
  const strips = [];
  while (rows.length) strips.push(el("div.card.map", table(["clause", ...names], rows.splice(0, height))));
  return el("div",
    el("p.lead", "Cases by clause and implementation, coloured by the gravest class. Choose a cell to see its divergences."),
    el("div.legend", [...new Set(entries.map((entry) => entry.class))].map(badge)),
    el("div.maps", { style: `grid-template-columns: repeat(auto-fit, minmax(min(100%, ${width}px), 1fr))` }, strips));
}

function entryList(clauses) {
  const texts = new Map(entries.map((entry) => [entry, [
    entry.id, entry.clause, entry.summary, entry.explanation, entry.case,
    ...Object.values(entry.verdicts).map((verdict) => verdict.native),
  ].join(" ").toLowerCase()]));
  const box = el("div.card");
  const tally = el("p.lead", { role: "status" });
  const pages = pager(box, entryView, 10);
  const search = searchBox("Search rules, clauses, cases and messages", () => update());
  const choices = {
    implementation: chooser("Any implementation", names, () => update()),
    class: chooser("Any class", [...new Set(entries.map((entry) => entry.class))], () => update()),
    clause: chooser("Any clause", clauses, () => update()),
    status: chooser("New or known", ["new", "known"], () => update()),
  };
  const valueOf = (entry, key) => (key !== "status" ? entry[key] : entry.known ? "known" : "new");

  function update(atLeast) {
    const matches = matcher(search.value);
    const chosen = entries.filter((entry) => matches(texts.get(entry)) &&
      Object.entries(choices).every(([key, choice]) => !choice.value || choice.value === valueOf(entry, key)));
    pages.show(chosen, atLeast);
    box.hidden = chosen.length === 0;
    tally.textContent = `${number(chosen.length)} of ${number(entries.length)}, gravest first.`;
  }
  function focus(filter, atLeast) {
    search.value = "";
    for (const [key, choice] of Object.entries(choices)) choice.value = filter[key] ?? "";
    update(atLeast);
    filters.scrollIntoView();
  }
  function open(id) {
    const index = entries.findIndex((entry) => entry.id === id);
    focus({}, index + 1);
    box.children[index].reveal().scrollIntoView();
  }
  choices.status.hidden = !report.agenda.has_precedent;
  const filters = el("div.filters", search, Object.values(choices));
  update();
  return { focus, open, view: [filters, tally, box, pages.more] };
}

// Returns what opens an entry.
function drawIndex() {
  if (entries.length === 0) return null;
  const clauses = [...new Set(entries.map((entry) => entry.clause))].sort(new Intl.Collator("en", { numeric: true }).compare);
  const list = entryList(clauses);
  section("divergences", "Index by rule",
    el("p.lead", "The same results, by the rule that each case breaks. One cause can stand under several rules."),
    fold("details.aside.heat", el("summary", "Map of clauses by implementations"), () => heatMap(clauses, list)),
    list.view);
  return list.open;
}
