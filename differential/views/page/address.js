// The address follows the open cause, and Back returns to the place that was left.

const places = []; // By the number in each history entry's state.
let current = 0;

function causeIn(hash) {
  const id = new URLSearchParams(`id=${hash.slice(1).replaceAll("+", "%2B")}`).get("id").replace(/^cause:/, "");
  return causeById.has(id) ? id : null;
}

const viewOf = (id) => [...document.querySelectorAll(".cause")].find((each) => each.dataset.id === id && !each.closest("[hidden]"));

function moveTo(element) {
  element.scrollIntoView();
  element.focus({ preventScroll: true });
}

// What opens above a place moves it, so it is kept with an element and where that stood.
function leave(element = document.activeElement) {
  places[current] = {
    filters: finder.read(), results: finder.box.children.length, scroll: scrollY, element, top: element.getBoundingClientRect().top,
  };
}

function enter(address) {
  current = places.push(null) - 1;
  history.pushState({ place: current }, "", address);
}

function showCause(id) {
  if (!viewOf(id)) finder.set({});
  if (finder.box.closest("[hidden]")) drawCause(id);
  moveTo(viewOf(id).reveal().firstChild);
}

function search(filters) {
  leave();
  enter("#search");
  finder.set(filters);
  moveTo(finder.tally);
  document.getElementById("search").scrollIntoView();
}

function arrive() {
  const id = causeIn(location.hash);
  const place = places[history.state?.place];
  current = place ? history.state.place : places.push(null) - 1;
  history.replaceState({ place: current }, "");
  if (!place) return id && showCause(id);
  finder.set(place.filters);
  finder.extend(place.results);
  viewOf(id)?.reveal();
  if (!place.element.isConnected || place.element.closest("[hidden]")) return scrollTo(0, place.scroll);
  scrollBy(0, place.element.getBoundingClientRect().top - place.top);
  place.element.focus({ preventScroll: true });
}

history.scrollRestoration = "manual";
onpopstate = () => (leave(), arrive());
onclick = (event) => {
  const link = event.target.closest("a");
  const line = event.target.closest(".cause > summary");
  const linked = link?.getAttribute("href").startsWith("#") && causeIn(link.hash);
  if (linked && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    leave(link);
    enter(addressOf(linked));
    showCause(linked);
  } else if (line && !link && !line.parentNode.open) {
    leave(line);
    enter(addressOf(line.parentNode.dataset.id));
  } else if (line && !link && causeIn(location.hash) === line.parentNode.dataset.id) {
    history.replaceState(history.state, "", location.href.split("#")[0]);
  }
};
history.replaceState(null, "");
arrive();
