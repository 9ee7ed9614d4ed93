/**
 * Strings among the children become text, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/**
 * @param {string} label
 * @param {() => void} onclick
 * @param {string} meaning For a label that is only a sign.
 */
export function button(label, onclick, meaning = label) {
  return element("button", { type: "button", onclick, title: meaning, ariaLabel: meaning }, label);
}

/**
 * @template {Element} Kind
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => Kind} kind
 */
export function find(parent, selector, kind) {
  const found = parent.querySelector(selector);
  if (found instanceof kind) {
    return found;
  }
  throw new Error(`The page lacks ${selector}.`);
}

/**
 * Ties numbers to their units. Unchanged text is left alone, so that it can be selected and is not announced again.
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {string} text
 */
export function setText(parent, selector, text) {
  const found = find(parent, selector, HTMLElement);
  const tied = text.replace(/(?<=[\d—]) (?=(?:[VAWsΩ]|Hz|°C)(?!\w))/g, "\u00a0");
  if (found.textContent !== tied) {
    found.textContent = tied;
  }
  return found;
}

/**
 * Keeps the choice, and an open list, where it can.
 * @param {HTMLSelectElement} select
 * @param {[number, string][]} options Values and labels.
 */
export function setOptions(select, options) {
  if (select.dataset.options !== JSON.stringify(options)) {
    const chosen = select.value;
    select.dataset.options = JSON.stringify(options);
    select.replaceChildren(...options.map(([value, label]) => new Option(label, `${value}`, false, `${value}` === chosen)));
  }
}
