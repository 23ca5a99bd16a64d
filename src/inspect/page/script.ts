// What runs in the browser. The page holds this function's own text, so it can use nothing from outside it.

/** The little that the script needs of the DOM, whose declarations would clash with Node's. */
interface Element {
  hidden: boolean;
  textContent: string;
  value: string;
  scrollTop: number;
  readonly clientHeight: number;
  readonly dataset: Readonly<Record<string, string>>;
  readonly classList: { toggle(name: string, isSet: boolean): void };
  addEventListener(type: string, listener: (event: KeyEvent) => void): void;
  cloneNode(deep: true): Element;
  focus(): void;
  getBoundingClientRect(): { readonly top: number; readonly bottom: number };
  querySelectorAll(selector: string): Iterable<Element>;
  removeAttribute(name: string): void;
  replaceChildren(...children: Element[]): void;
  setAttribute(name: string, value: string): void;
}

interface KeyEvent {
  readonly key: string;
  readonly altKey: boolean;
  readonly ctrlKey: boolean;
  readonly metaKey: boolean;
  preventDefault(): void;
  stopPropagation(): void;
}

export function pageScript(document: Element): void {
  const all = (selector: string, within = document): Element[] => [...within.querySelectorAll(selector)];
  const one = (selector: string, within = document): Element => all(selector, within)[0];
  /** Where an arrow, Home or End leads from `index`. */
  const moved = (event: KeyEvent, index: number, count: number): number | undefined => {
    const targets: Record<string, number> = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: count - 1 };
    if (event.altKey || event.ctrlKey || event.metaKey || !(event.key in targets)) return undefined;
    event.preventDefault();
    event.stopPropagation();
    return targets[event.key];
  };

  const [tabs, panels] = [all("[role=tab]"), all("[role=tabpanel]")];
  const moments = all("#moments li");
  const isPlaying = (): boolean => moments.length > 0 && !one("#recording").hidden;
  let onPlay = (): void => {};
  const select = (chosen: number): void => {
    tabs.forEach((tab, i) => {
      tab.setAttribute("aria-selected", `${i === chosen}`);
      panels[i].hidden = i !== chosen;
    });
    if (isPlaying()) onPlay();
  };
  tabs.forEach((tab, i) => {
    tab.addEventListener("click", () => select(i));
    tab.addEventListener("keydown", (event) => {
      // An open recording takes the arrow keys. Every tab can still be reached, since the Tab key stops at each.
      const target = isPlaying() ? undefined : moved(event, i, tabs.length);
      if (target === undefined) return;
      select((target + tabs.length) % tabs.length);
      tabs[(target + tabs.length) % tabs.length].focus();
    });
  });
  select(0);

  if (moments.length === 0) return;
  const [rows, methods, slider] = [all("#rows > tr"), all("#methods > div"), one("#position")];
  const rowsAt = (index: number): number[] => moments[index].dataset.rows.split(" ").map(Number);
  const mark = (item: Element, box: Element): void => {
    for (const old of all("[aria-current]", box)) old.removeAttribute("aria-current");
    item.setAttribute("aria-current", "step");
    // `scrollIntoView` would move the whole page too.
    const [inner, outer] = [item.getBoundingClientRect(), box.getBoundingClientRect()];
    if (inner.top < outer.top + 40 || inner.bottom > outer.bottom - 40)
      box.scrollTop += inner.top - outer.top - box.clientHeight / 2;
  };
  let current = 0;
  const show = (wanted: number): void => {
    current = Math.max(0, Math.min(moments.length - 1, wanted));
    const moment = moments[current];
    const before = new Set(rowsAt(Math.max(0, current - 1)));
    const shown = rowsAt(current).map((id) => {
      const row = rows[id].cloneNode(true);
      row.classList.toggle("changed", !before.has(id));
      return row;
    });
    one("#frames tbody").replaceChildren(...shown);
    const method = methods[Number(moment.dataset.method)];
    for (const other of methods) other.hidden = other !== method;
    mark(one(`[data-bci="${moment.dataset.at}"]`, method), one("#methods"));
    mark(moment, one("#moments"));
    slider.value = `${current}`;
    one("#status").textContent = `${current + 1} of ${moments.length}: ${one("b", moment).textContent}`;
  };
  for (const [i, moment] of moments.entries()) moment.addEventListener("click", () => show(i));
  one("#back").addEventListener("click", () => show(current - 1));
  one("#forward").addEventListener("click", () => show(current + 1));
  slider.addEventListener("input", () => show(Number(slider.value)));
  document.addEventListener("keydown", (event) => {
    const target = isPlaying() ? moved(event, current, moments.length) : undefined;
    if (target !== undefined) show(target);
  });
  // A hidden box cannot scroll to its marked row.
  onPlay = () => show(current);
  show(0);
}
